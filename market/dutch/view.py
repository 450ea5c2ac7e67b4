"""What an agent sees of the Dutch auctions.

This file runs inside the sandbox, so it imports only the standard library and `records`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from market.sandbox.inside.records import History, history_not_kept, record

_HOURS = 24
_HOURLY = ("open", "next", "best", "posted")
_FIXED = ("periods", "role", "auctions", "interval", "minimum", "worth", "price_cap", "historic")
_CHANGING = ("period", "day", "hours_left", "posts", *_HOURLY)

Result = record("Result", ("period", "offers", "earnings", "traded", "price", "undone"))


class Views:
    """The views of one agent's games. `briefings` has an item a game."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        self._histories = [History() for _ in briefings]
        self._fixed = [
            (*(briefing[name] for name in _FIXED[:-1]), tuple(briefing["historic"]))
            + ((history,) if keep_history else ())
            for briefing, history in zip(briefings, self._histories, strict=True)
        ]
        if keep_history:
            self._view = record("View", (*_CHANGING, *_FIXED, "history"))
        else:
            self._view = record("View", (*_CHANGING, *_FIXED), history=property(history_not_kept))

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        """A view a game. `observations` has a column for each of the market's."""
        for fixed, day, hours_left, posts, *cells in zip(self._fixed, *observations, strict=True):
            known = _with_none(cells)
            hourly = (known[at : at + _HOURS] for at in range(0, len(known), _HOURS))
            yield self._view((period, int(day), int(hours_left), bool(posts), *hourly, *fixed))

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        """Add the period last shown to each game's history."""
        for history, offer, *cells in zip(self._histories, offers, *results, strict=True):
            list.append(history, Result((period, offer, *_with_none(cells))))


def _with_none(cells: Sequence[float]) -> tuple[float | None, ...]:
    return tuple([cell if cell == cell else None for cell in cells])
