"""Public faces that import on first use, which keeps Numba out of commands that play no games."""

from collections.abc import Callable
from importlib import import_module


def lazy_face(package: str, modules: dict[str, str]) -> Callable[[str], object]:
    """A package's `__getattr__`, from the module that holds each name."""

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{modules[name]}"), name)

    return find
