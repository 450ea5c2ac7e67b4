"""What an agent sees of the block auction.

This file runs inside the sandbox, so it imports only the standard library and `records`.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

from market.sandbox.inside.records import History, blank, history_not_kept, read_only, record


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


_RESULT_FIELDS = ("period", "forecast", "price", "offers", "dispatched", "earnings", "load")
Result = record("Result", _RESULT_FIELDS)


class Views:
    """The views of one agent's games. `briefings` has an item a game."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        rules = briefings[0]
        names = ("periods", "sellers", "price_cap", "standby_cost", "recall_cost", "interest")
        constants = {name: rules[name] for name in names}
        self._reveal_load = rules["reveal_load"]
        self._columns: list[list[Any]] = [_shared_blocks(briefings)]
        self._forecasts: Sequence[float] = []
        fields = ["period", "forecast", "blocks"]
        if keep_history:
            fields.append("history")
            self._columns.append([History() for _ in briefings])
        else:
            constants["history"] = property(history_not_kept)
        self._constants = constants
        self._view = record("View", fields, **constants)

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        """A view a game. `observations` has a column for each of the market's."""
        self._forecasts = observations[0]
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


class LentViews(Views):
    """One view, refilled for each call, for an agent that only reads its fields during the call.

    With `last_only`, the history is one item that is refilled too, and has no `offers`.
    """

    def __init__(
        self, briefings: Sequence[dict[str, Any]], keep_history: bool, last_only: bool
    ) -> None:
        super().__init__(briefings, keep_history and not last_only)
        constants = {name: value for name, value in self._constants.items() if name != "history"}
        self._lent = blank("View", ["period", "forecast", "blocks", "history", *constants])
        for name, value in constants.items():
            setattr(self._lent, name, value)
        self._lent.history = []
        self._last: Any = blank("Result", _RESULT_FIELDS) if last_only else None
        self._last_columns: list[Any] = []

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        self._forecasts = observations[0]
        view, last, blocks = self._lent, self._last, self._columns[0]
        view.period = period
        if self._last_columns:
            for (
                view.forecast,
                view.blocks,
                last.forecast,
                last.earnings,
                last.price,
                last.dispatched,
                last.load,
            ) in zip(self._forecasts, blocks, *self._last_columns, strict=False):
                yield view
        elif len(self._columns) > 1:
            rows = zip(self._forecasts, *self._columns, strict=True)
            for view.forecast, view.blocks, view.history in rows:
                yield view
        else:
            for view.forecast, view.blocks in zip(self._forecasts, blocks, strict=True):
                yield view

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        if self._last is None:
            super().remember(period, offers, results)
            return
        self._last.period = period
        self._lent.history = [self._last]
        *own, load = results
        self._last_columns = [self._forecasts, *own, load if self._reveal_load else repeat(None)]


def _shared_blocks(briefings: Sequence[dict[str, Any]]) -> list[tuple[Block, ...]]:
    """Each game's blocks, one object a seat so that they stay in the processor's cache."""
    seats = {id(briefing): briefing for briefing in briefings}
    blocks = {key: tuple(Block(**b) for b in seat["blocks"]) for key, seat in seats.items()}
    return [blocks[id(briefing)] for briefing in briefings]
