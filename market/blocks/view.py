"""What an agent sees of the block auction.

This file runs inside the sandbox, so it imports only the standard library and `records`.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

from market.sandbox.inside.records import History, history_not_kept, read_only, record


class Block:
    """Agents read these most, and Python reads a slot twice as fast as a tuple's field."""

    __slots__ = ("cost", "mw")
    __setattr__ = __delattr__ = read_only
    mw: float
    cost: float

    def __init__(self, mw: float, cost: float) -> None:
        object.__setattr__(self, "mw", mw)
        object.__setattr__(self, "cost", cost)

    def __iter__(self) -> Iterator[float]:
        return iter((self.mw, self.cost))

    def __reduce__(self) -> tuple[type, tuple[float, ...]]:
        return Block, tuple(self)

    def __repr__(self) -> str:
        return f"Block(mw={self.mw}, cost={self.cost})"


Result = record(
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
            constants["history"] = property(history_not_kept)
        self._view = record("View", fields, **constants)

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
