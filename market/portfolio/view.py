"""What an agent sees of the market for companies with portfolios.

It is run inside the sandbox, where only the standard library and `records` can be imported.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from market.sandbox.inside.records import History, history_not_kept, record

HOURS = 24


class Block(NamedTuple):
    mw: float
    cost: float
    #: Its place in `view.units`.
    unit: int


Result = record(
    "Result",
    ["period", "forecast", "offers", "earnings", "price", "dispatched", "share", "prices", "sold"],
)


class Views:
    """One agent's view of each of its games, whose briefings it is given."""

    def __init__(self, briefings: Sequence[dict[str, Any]], keep_history: bool) -> None:
        shared = ("periods", "sellers", "price_cap", "market_capacity", "hourly_offers")
        constants = {name: briefings[0][name] for name in shared}
        fields = ["period", "forecast", "forecasts", "units", "blocks"]
        if keep_history:
            fields.append("history")
        else:
            constants["history"] = property(history_not_kept)
        self._view = record("View", fields, **constants)
        self._own: list[tuple[Any, ...]] = [
            (
                tuple(briefing["units"]),
                tuple(Block(**block) for block in briefing["blocks"]),
                *([History()] if keep_history else []),
            )
            for briefing in briefings
        ]
        self._forecasts: list[float] = []

    def show(self, period: int, observations: Sequence[Any]) -> Iterator[Any]:
        self._forecasts = observations[0].tolist()
        hourly = zip(*observations[1:], strict=True)
        games = zip(self._forecasts, hourly, self._own, strict=True)
        return iter([self._view((period, mean, hours, *own)) for mean, hours, own in games])

    def remember(self, period: int, offers: Sequence[Any], results: Sequence[Any]) -> None:
        games = zip(self._own, self._forecasts, offers, zip(*results, strict=True), strict=True)
        for (_, blocks, history), forecast, offer, row in games:
            headlines, prices, sold = row[:4], row[4 : 4 + HOURS], row[4 + HOURS :]
            day = period, forecast, offer, *headlines, prices, sold[: len(blocks)]
            list.append(history, Result(day))
