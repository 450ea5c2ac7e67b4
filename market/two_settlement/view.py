"""What an agent sees of the day-ahead and real-time markets.

It is run inside the sandbox, where only the standard library and `records` can be imported.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from market.sandbox.inside.records import History, history_not_kept, record

_SHARED = ("periods", "sellers", "buyers", "price_cap", "retail_price", "market_capacity")
_OWN = ("role", "mw", "cost", "usual_demand")
_RESULTS = """earnings day_ahead_mw real_time_mw demand day_ahead_price real_time_price
    day_ahead_volume real_time_volume load""".split()

Forecasts = record("Forecasts", ["moving_average", "smoothing", "mean", "random"])
Result = record("Result", ["period", "offer", *_RESULTS])


class Views:
    """One agent's view of each of its games, whose briefings it is given."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        constants = {name: briefings[0][name] for name in _SHARED}
        fields = ["period", "load_forecast", "forecast", "value", "forecasts", *_OWN]
        if keep_history:
            fields.append("history")
        else:
            constants["history"] = property(history_not_kept)
        self._view = record("View", fields, **constants)
        self._own: list[tuple[Any, ...]] = [
            (*(briefing[name] for name in _OWN), *([History()] if keep_history else []))
            for briefing in briefings
        ]

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        views = []
        for own, load, forecast, value, *others in zip(self._own, *observations, strict=True):
            demand = (forecast, value, Forecasts(others)) if own[0] == "buyer" else (None,) * 3
            views.append(self._view((period, load, *demand, *own)))
        return iter(views)

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        for own, offer, *row in zip(self._own, offers, *results, strict=True):
            cells = (None if math.isnan(cell) else cell for cell in row)
            list.append(own[-1], Result((period, offer, *cells)))
