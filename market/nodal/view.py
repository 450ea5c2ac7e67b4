"""What an agent sees of the nodal market.

This file runs inside the sandbox, so it imports only the standard library and `records`.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from market.sandbox.inside.records import History, history_not_kept, record


class Step(NamedTuple):
    mw: float
    cost: float


class Unit(NamedTuple):
    bus: int
    zone: int
    capacity: float
    steps: tuple[Step, ...]


_OBSERVED = ("forecast", "peak", "zone_forecast")
_LEARNED = ("earnings", "price", "zone_price", "dispatched", "mitigated")
_RULES = ("periods", "sellers", "max_markup", "max_reserve_markup", "mitigation_cap")

Result = record("Result", ("period", *_OBSERVED, "offer", *_LEARNED))


class Views:
    """The views of one agent's games. `briefings` has an item a game."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        constants = {name: briefings[0][name] for name in _RULES}
        fields = ["period", *_OBSERVED, "unit", "serves"]
        self._own = [(_unit(briefing["unit"]), briefing["serves"]) for briefing in briefings]
        self._histories = [(History(),) if keep_history else () for _ in briefings]
        if keep_history:
            fields.append("history")
        else:
            constants["history"] = property(history_not_kept)
        self._view = record("View", fields, **constants)
        self._observed: list[tuple[float, ...]] = []

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        """A view a game. `observations` has a column for each of the market's."""
        self._observed = list(zip(*observations, strict=True))
        games = zip(self._observed, self._own, self._histories, strict=True)
        return (self._view((period, *seen, *own, *history)) for seen, own, history in games)

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        """Add the day last shown to each game's history."""
        games = zip(self._histories, self._observed, offers, *results, strict=True)
        for histories, seen, offer, *learned, mitigated in games:
            parts = dict(offer) if hasattr(offer, "keys") else {"markup": offer}
            whole = {"markup": 0.0, "reserve": 0.0} | parts
            list.append(histories[0], Result((period, *seen, whole, *learned, bool(mitigated))))


def _unit(unit: dict[str, Any]) -> Unit:
    steps = tuple(Step(*step) for step in unit["steps"])
    return Unit(unit["bus"], unit["zone"], unit["capacity"], steps)
