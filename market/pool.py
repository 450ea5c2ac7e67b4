"""Clears one list of offers, with no price cap and no recall."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from market.arrays import Ints
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW, PRICING, accept, margin_prices
from market.draws import hash_words, scramble_each
from market.errors import InputError

_MOST_MW = 1e9
_MOST_DOLLARS = 1e9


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
    #: MW sold or bought, by name.
    dispatched: dict[str, float]


def clear_pool(
    offers: Sequence[Step], demand: float | Sequence[Step], pricing: str, seed: int
) -> Clearing:
    """`demand` is a load in MW, or buyers' bids. Either way, the sellers' side sets the price."""
    kw, cents = _in_ticks(offers)
    if not kw.any():
        raise InputError("nothing is offered for sale")
    dispatched: Counter[str] = Counter()
    if isinstance(demand, int | float):
        if not 0 <= demand <= _MOST_MW:
            raise InputError(f"the load should be from 0 to {_MOST_MW:,.0f} MW, not {demand}")
        wanted = round(demand * KW_PER_MW)
    else:
        bid_kw, bid_cents = _in_ticks(demand)
        wanted = _crossing(kw, cents, bid_kw, bid_cents)
        _add(dispatched, demand, _accepted(bid_kw, -bid_cents, wanted, hash_words(seed, "bids")))
    sold = _accepted(kw, cents, wanted, hash_words(seed, "offers"))
    _add(dispatched, offers, sold)
    quantity = int(sold.sum())

    # With no cap to fall back on, the dearest offer stands in for a rejected one.
    last, rejected = margin_prices(cents, kw, sold, len(kw), int(cents[kw > 0].max()))
    mean = float(sold @ cents.astype(float)) / quantity if quantity else last
    price = dict(zip(PRICING, (last, rejected, mean), strict=True))[pricing]
    return Clearing(
        price / CENTS_PER_DOLLAR,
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
        np.array([round(step.price * CENTS_PER_DOLLAR) for step in steps], np.int64),
    )


def _accepted(kw: Ints, cents: Ints, wanted: int, key: int) -> Ints:
    luck = scramble_each(np.full(len(kw), key, np.uint64), np.arange(len(kw)))
    places = np.lexsort((luck, cents)).argsort()
    accepted = np.zeros_like(kw)
    accept(places, kw, len(kw), wanted, accepted)
    return accepted


def _crossing(kw: Ints, cents: Ints, bid_kw: Ints, bid_cents: Ints) -> int:
    """The most that trades with no buyer paying above its bid and no seller below its offer."""
    offers, bids = cents.argsort(), bid_cents.argsort()
    supply = kw[offers].cumsum()
    demand_from = np.append(bid_kw[bids][::-1].cumsum()[::-1], 0)
    demand = demand_from[np.searchsorted(bid_cents[bids], cents[offers])]
    return int(np.minimum(supply, demand).max())


def _add(dispatched: Counter[str], steps: Sequence[Step], kw: Ints) -> None:
    for step, amount in zip(steps, kw.tolist(), strict=True):
        dispatched[step.name] += amount
