"""Clears one list of offers, with no price cap and no recall."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from market.arrays import Ints
from market.auction import KW_PER_MW, PRICING, accept, margin_prices
from market.draws import hash_words, scramble_each
from market.errors import InputError

_MOST_MW = 1e9
_MOST_DOLLARS = 1e9
#: Finer than cents, because a file may give its prices for a kWh.
_TICKS_A_DOLLAR = 1_000_000


@dataclass(frozen=True)
class Step:
    """Some MW at a price, to sell or to buy."""

    name: str
    mw: float
    price: float


@dataclass(frozen=True)
class Clearing:
    price: float
    quantity: float
    unserved: float
    #: MW sold or bought, by name. A name that is on both sides has " (buy)" after it as a buyer.
    dispatched: dict[str, float]


def clear_pool(
    offers: Sequence[Step], demand: float | Sequence[Step], pricing: str, seed: int
) -> Clearing:
    """`demand` is a load in MW, or buyers' bids. Either way, the sellers' side sets the price."""
    kw, prices = _in_ticks(offers)
    if not kw.any():
        raise InputError("nothing is offered for sale")
    dispatched: Counter[str] = Counter()
    ceiling = math.inf
    if isinstance(demand, int | float):
        if not 0 <= demand <= _MOST_MW:
            raise InputError(f"the load should be from 0 to {_MOST_MW:,.0f} MW, not {demand}")
        wanted = round(demand * KW_PER_MW)
    else:
        bid_kw, bid_prices = _in_ticks(demand)
        wanted = _crossing(kw, prices, bid_kw, bid_prices)
        bought = _accepted(bid_kw, -bid_prices, wanted, hash_words(seed, "bids"))
        sellers = {step.name for step in offers}
        _add(dispatched, [bid.name + " (buy)" * (bid.name in sellers) for bid in demand], bought)
        if wanted:
            ceiling = int(bid_prices[bought > 0].min())
    sold = _accepted(kw, prices, wanted, hash_words(seed, "offers"))
    _add(dispatched, [step.name for step in offers], sold)
    quantity = int(sold.sum())

    # With no cap to fall back on, the dearest offer stands in for a rejected one.
    last, rejected = margin_prices(prices, kw, sold, len(kw), int(prices[kw > 0].max()))
    mean = float(sold @ prices.astype(float)) / quantity if quantity else last
    # No buyer pays more than it bid, however dear the first rejected offer is.
    price = dict(zip(PRICING, (last, min(rejected, ceiling), mean), strict=True))[pricing]
    return Clearing(
        price / _TICKS_A_DOLLAR,
        quantity / KW_PER_MW,
        (wanted - quantity) / KW_PER_MW,
        {name: amount / KW_PER_MW for name, amount in dispatched.items()},
    )


def _in_ticks(steps: Sequence[Step]) -> tuple[Ints, Ints]:
    for step in steps:
        if not (0 <= step.mw <= _MOST_MW and math.fabs(step.price) <= _MOST_DOLLARS):
            raise InputError(f"{step.name}: {step.mw} MW at {step.price} is out of range")
    return (
        np.array([round(step.mw * KW_PER_MW) for step in steps], np.int64),
        np.array([round(step.price * _TICKS_A_DOLLAR) for step in steps], np.int64),
    )


def _accepted(kw: Ints, prices: Ints, wanted: int, key: int) -> Ints:
    luck = scramble_each(np.full(len(kw), key, np.uint64), np.arange(len(kw)))
    places = np.lexsort((luck, prices)).argsort()
    accepted = np.zeros_like(kw)
    accept(places, kw, len(kw), wanted, accepted)
    return accepted


def _crossing(kw: Ints, prices: Ints, bid_kw: Ints, bid_prices: Ints) -> int:
    """The most that trades with no buyer paying above its bid and no seller below its offer."""
    offers, bids = prices.argsort(), bid_prices.argsort()
    supply = kw[offers].cumsum()
    demand_from = np.append(bid_kw[bids][::-1].cumsum()[::-1], 0)
    demand = demand_from[np.searchsorted(bid_prices[bids], prices[offers])]
    return int(np.minimum(supply, demand).max())


def _add(dispatched: Counter[str], names: Sequence[str], kw: Ints) -> None:
    for name, amount in zip(names, kw.tolist(), strict=True):
        dispatched[name] += amount
