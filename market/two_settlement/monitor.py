"""The supply and demand curves of both markets in one cleared period."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from market.arrays import Floats
from market.protocol import Market, PlainOffer
from market.two_settlement.clearing import clear_day_ahead
from market.two_settlement.offers import MW, PRICE, REAL_TIME_PRICE

#: MW, and a price.
Point = tuple[float, float]


class Curves(NamedTuple):
    title: str
    supply: list[Point]
    demand: list[Point]
    #: The volume and price, or nothing if nothing traded.
    cleared: list[Point]


def curves(
    market: Market, offers: Sequence[PlainOffer], totals: Mapping[str, float | None]
) -> tuple[Curves, Curves]:
    sellers = market.rules.sellers
    encoded = np.array([market.encode_offer(*offer) for offer in enumerate(offers)])
    asks, bids = encoded[:sellers], encoded[sellers:]
    capacity = np.array([market.briefing(seat)["mw"] for seat in range(sellers)])
    left = capacity - clear_day_ahead(asks[None], bids[None]).sold[0]
    rest = _corners(left.round(3), asks[:, REAL_TIME_PRICE])
    wanted = (totals["real_time_volume"] or 0) + (totals["unserved"] or 0)
    top = 1.1 * max((price for _, price in rest), default=1)

    def cleared(name: str) -> list[Point]:
        price = totals[f"{name}_price"]
        return [] if price is None else [(totals[f"{name}_volume"] or 0, price)]

    supply, demand = (
        _corners(asks[:, MW], asks[:, PRICE]),
        _corners(bids[:, MW], bids[:, PRICE], -1),
    )
    return (
        Curves("Day-ahead market", supply, demand, cleared("day_ahead")),
        Curves("Real-time market", rest, [(wanted, 0), (wanted, top)], cleared("real_time")),
    )


def _corners(mw: Floats, prices: Floats, direction: int = 1) -> list[Point]:
    order = [at for at in np.argsort(direction * prices) if mw[at] > 0]
    edges = np.append(0, mw[order].cumsum()).repeat(2)[1:-1]
    return list(zip(edges.tolist(), prices[order].repeat(2).tolist(), strict=True))
