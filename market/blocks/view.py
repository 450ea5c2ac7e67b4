"""What an agent sees of the block auction.

This file runs inside the sandbox, so it imports only the standard library. It makes a view for
every call and a history item after it, so both are tuples that `map` builds with no Python code.
"""

from collections import deque, namedtuple
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple, NoReturn


class Block(NamedTuple):
    mw: float
    cost: float


def _read_only(self: object, *_: object, **__: object) -> NoReturn:
    raise TypeError(
        f"{type(self).__name__.lower()} is read-only; keep what you need in your own variables"
    )


class History(list[Any]):
    """Past periods, oldest first."""

    __slots__ = ()
    append = clear = extend = insert = pop = remove = reverse = sort = _read_only
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _read_only

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


def _record(name: str, fields: Sequence[str], **constants: object) -> type:
    """A named tuple that is built from an iterable, as a plain tuple is."""
    named: Any = namedtuple(name, fields)  # type: ignore[misc]

    def show(self: tuple[Any, ...]) -> str:
        values = dict(zip(fields, self, strict=True)) | constants
        shown = (f"{key}={value!r}" for key, value in values.items() if key != "history")
        return f"{name}({', '.join(shown)})"

    members = {field: getattr(named, field) for field in fields} | constants
    # With `_fields` and `_asdict`, pandas takes a history as a table with named columns.
    members |= {"_fields": tuple(fields), "_asdict": named._asdict, "__repr__": show}
    return type(name, (tuple,), members | {"__slots__": (), "__setattr__": _read_only})


def _history_not_kept(_view: object) -> NoReturn:
    raise AttributeError("history is kept only for agents whose code has the word 'history'")


Result = _record(
    "Result", ("period", "forecast", "price", "offers", "dispatched", "earnings", "load")
)


class Views:
    """The views of one agent's games. `briefings` has an item a game."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        rules = briefings[0]
        names = ("periods", "sellers", "price_cap", "standby_cost", "recall_cost", "interest")
        constants = {name: rules[name] for name in names}
        self._reveal_load = rules["reveal_load"]
        self._columns: list[list[Any]] = [_shared_blocks(briefings)]
        self._forecasts: list[float] = []
        fields = ["period", "forecast", "blocks"]
        if keep_history:
            fields.append("history")
            self._columns.append([History() for _ in briefings])
        else:
            constants["history"] = property(_history_not_kept)
        self._view = _record("View", fields, **constants)

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        """A view a game. `observations` has a column for each of the market's."""
        self._forecasts = observations[0].tolist()
        return map(self._view, zip(repeat(period), self._forecasts, *self._columns))

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        """Add the period last shown to each game's history."""
        earnings, price, dispatched, load = results
        rows = zip(
            repeat(period),
            self._forecasts,
            price,
            offers,
            dispatched,
            earnings,
            load if self._reveal_load else repeat(None),
            strict=False,
        )
        deque(map(list.append, self._columns[1], map(Result, rows)), maxlen=0)


def _shared_blocks(briefings: Sequence[dict[str, Any]]) -> list[tuple[Block, ...]]:
    """Each game's blocks, one object a seat so that they stay in the processor's cache."""
    seats = {id(briefing): briefing for briefing in briefings}
    blocks = {key: tuple(Block(**b) for b in seat["blocks"]) for key, seat in seats.items()}
    return [blocks[id(briefing)] for briefing in briefings]
