"""Read-only objects for any design's views.

A view is made for every call and a history item after it, so both are tuples, which `map` builds
without running any Python code.
"""

from collections import namedtuple
from collections.abc import Sequence
from typing import Any, NoReturn


def read_only(self: object, *_: object, **__: object) -> NoReturn:
    raise TypeError(
        f"{type(self).__name__.lower()} is read-only; keep what you need in your own variables"
    )


class History(list[Any]):
    """Past periods, oldest first."""

    __slots__ = ()
    append = clear = extend = insert = pop = remove = reverse = sort = read_only
    __setitem__ = __delitem__ = __iadd__ = __imul__ = read_only

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


def record(name: str, fields: Sequence[str], **constants: object) -> type:
    """A named tuple that is built from an iterable, as a plain tuple is."""
    named: Any = namedtuple(name, fields)  # type: ignore[misc]

    def show(self: tuple[Any, ...]) -> str:
        values = dict(zip(fields, self, strict=True)) | constants
        shown = (f"{key}={value!r}" for key, value in values.items() if key != "history")
        return f"{name}({', '.join(shown)})"

    members = {field: getattr(named, field) for field in fields} | constants
    # With `_fields` and `_asdict`, pandas takes a history as a table with named columns.
    members |= {"_fields": tuple(fields), "_asdict": named._asdict, "__repr__": show}
    return type(name, (tuple,), members | {"__slots__": (), "__setattr__": read_only})


def blank(name: str, fields: Sequence[str]) -> Any:
    """An object with a slot for each field, which Python reads and writes fastest."""
    return type(name, (), {"__slots__": tuple(fields)})()


def history_not_kept(_view: object) -> NoReturn:
    raise AttributeError("history is kept only for agents whose code has the word 'history'")
