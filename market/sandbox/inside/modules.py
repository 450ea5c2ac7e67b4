"""Imports an agent's files afresh for each game, so that no game sees another's variables."""

import builtins
import importlib
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any


class AgentModules:
    def __init__(
        self,
        folder: Path,
        files: Sequence[str],
        current_game: Callable[[], int],
        make_random: Callable[[], ModuleType],
    ) -> None:
        self._folder = folder
        self._current_game = current_game
        self._make_random = make_random
        self._files = _by_module_name(files)
        self._code: dict[str, CodeType] = {}
        self._loaded: dict[int, dict[str, ModuleType]] = {}
        self._builtins = vars(builtins) | {"__import__": self._import, "exit": sys.exit}
        self._builtins["quit"] = sys.exit
        self._taken = {*sys.modules, *sys.stdlib_module_names}
        import_library = importlib.import_module
        vars(importlib)["import_module"] = lambda name, package=None: (
            self.load(name) if name in self._files else import_library(name, package)
        )

    def load(self, name: str) -> ModuleType:
        """The current game's copy of one of the agent's own modules."""
        loaded = self._loaded.setdefault(self._current_game(), {})
        if name in loaded:
            return loaded[name]
        if name not in self._files:
            if name == "random":
                return loaded.setdefault(name, self._make_random())
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        parent_name, _, own_name = name.rpartition(".")
        parent = self.load(parent_name) if parent_name else None
        if name not in loaded:
            module = loaded[name] = ModuleType(name)
            try:
                self._run(module, parent_name)
            except BaseException:
                del loaded[name]
                raise
            if parent is not None:
                setattr(parent, own_name, module)
        return loaded[name]

    def _run(self, module: ModuleType, parent_name: str) -> None:
        name = module.__name__
        # dataclasses and pickle look a class's module up here.
        if name not in self._taken:
            sys.modules[name] = module
        if (file := self._files[name]) is None:
            return
        if file not in self._code:
            source = (self._folder / file).read_bytes()
            self._code[file] = compile(source, file, "exec", dont_inherit=True)
        vars(module).update(
            __builtins__=self._builtins,
            __file__=f"{self._folder}/{file}",
            __package__=name if file.endswith("__init__.py") else parent_name,
        )
        exec(self._code[file], vars(module))

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,  # noqa: A002 - the names of __import__
        locals: Mapping[str, Any] | None = None,  # noqa: A002
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        if level:
            package = (globals or {}).get("__package__", "").split(".")
            name = ".".join(filter(None, [*package[: len(package) - level + 1], name]))
        elif not self._is_own(name.partition(".")[0]):
            return builtins.__import__(name, globals, locals, fromlist or ())
        if not fromlist:
            self.load(name)
            return self.load(name.partition(".")[0])
        module = self.load(name) if name else ModuleType("")
        for item in fromlist:
            if (full := f"{name}.{item}".lstrip(".")) in self._files and not hasattr(module, item):
                setattr(module, item, self.load(full))
        return module

    def _is_own(self, top: str) -> bool:
        if top in self._files:
            # As in Python, a bare folder does not hide a library of the same name.
            return self._files[top] is not None or top not in self._taken
        return top == "random"


def _by_module_name(files: Sequence[str]) -> dict[str, str | None]:
    """Each module's file, or None for a folder with no `__init__.py`."""
    modules: dict[str, str | None] = {}
    for file in files:
        parts = file.removesuffix(".py").removesuffix("/__init__").split("/")
        for depth in range(1, len(parts)):
            modules.setdefault(".".join(parts[:depth]), None)
        modules[".".join(parts)] = file
    return modules
