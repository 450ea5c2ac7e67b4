"""What the control panel shows of a session: its two charts, and a supplier and a buyer."""

import math
from collections.abc import Callable

from experiments.debrief.charts import Chart, Series
from experiments.web.filters import money
from market.dutch.log import NOT_APPLICABLE, agent_information
from market.dutch.snapshots import (
    CAPACITY_CURVES,
    COST_CURVES,
    MARKET_LABELS,
    TRADER_LABELS,
    Snapshot,
)
from market.dutch.terms import Terms

_Format = Callable[[float], str]
_count: _Format = "{:,.0f}".format
_percent: _Format = "{:z,.1f}%".format


def _price(dollars: float) -> str:
    return money(dollars, 2)


_PRICES = (
    ("High price", "high$", _price),
    ("Average price", "avg$", _price),
    ("Low price", "low$", _price),
)
_SUPPLIER = (
    ("Number of Offers", "#offer", _count),
    ("Number of Bids", "#bid", _count),
    ("Percent Committed", "%comm", _percent),
    *_PRICES,
    ("Actual rate of return", "ror", _percent),
)
_BUYER = (
    ("Bids generated", "#bid", _count),
    ("Bids committed", "#comm", _count),
    ("% committed", "%comm", _percent),
    *_PRICES,
    ("Purchase performance", "perf", _percent),
)


def market_charts(snapshot: Snapshot) -> list[Chart]:
    def series(names: dict[str, str]) -> list[Series]:
        columns = dict(zip(MARKET_LABELS, snapshot.market.T.tolist(), strict=True))
        return [
            Series(name, [point for point in enumerate(columns[label]) if math.isfinite(point[1])])
            for label, name in names.items()
        ]

    hours = "Hour of the delivery day"
    return [
        Chart("Overall Market Capacity", hours, "MW", series(CAPACITY_CURVES)),
        Chart("Overall Market Cost", hours, "$ a MWh", series(COST_CURVES)),
    ]


def trader_facts(
    terms: Terms, snapshot: Snapshot | None, seat: int, hour: int
) -> list[dict[str, str]]:
    """What is fixed about a trader, and how it stands in one hour."""
    _, *information = agent_information(terms.traders[seat]).items()
    fixed = {label: text for label, text in information if text != NOT_APPLICABLE}
    fixed["Zone"] = terms.zones[seat]
    fixed["Role"] = f"Posts every {terms.intervals[seat]} h" if terms.auctions[seat] else "Bids"
    so_far = {}
    for title, label, show in _SUPPLIER if seat < terms.rules.sellers else _BUYER:
        value = snapshot.running[seat, hour, TRADER_LABELS.index(label)] if snapshot else math.nan
        so_far[title] = "–" if math.isnan(value) else show(value)
    return [fixed, so_far]
