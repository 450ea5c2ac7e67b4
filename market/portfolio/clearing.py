"""A day of the pool: 24 uniform-price auctions, and each company's account."""

import numpy as np

from market.arrays import Flags, Floats, Ints, Keys, compiled
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW, accept, margin_prices, queue_place
from market.draws import scramble
from market.portfolio.fleet import Fleet
from market.portfolio.rules import HOURS
from market.protocol import Outcome

_DOLLAR = KW_PER_MW * CENTS_PER_DOLLAR


@compiled
def _auction_hours(
    size: Ints, cap: int, demand: Ints, tie_keys: Keys, period: int, offers: Floats
) -> tuple[Ints, Ints, Ints]:
    """Each hour's price in cents, each block's kWh, and each seat's revenue in their product."""
    games, (seats, blocks) = len(demand), size.shape
    count = seats * blocks
    prices = np.empty((games, HOURS), np.int64)
    sold = np.zeros((games, seats, blocks), np.int64)
    revenue = np.zeros((games, seats), np.int64)
    kw = np.empty(count, np.int64)
    cents, places, accepted = np.empty_like(kw), np.empty_like(kw), np.empty_like(kw)
    for game in range(games):
        for hour in range(HOURS):
            tie_key = scramble(tie_keys[game], period * HOURS + hour)
            for seat in range(seats):
                hourly = offers.shape[2] > blocks and offers[game, seat, blocks] > 0
                first = blocks + 1 + hour * blocks if hourly else 0
                for block in range(blocks):
                    slot, price = seat * blocks + block, offers[game, seat, first + block]
                    kw[slot] = size[seat, block] * (price == price)
                    cents[slot] = np.rint((price if price == price else 0) * CENTS_PER_DOLLAR)
                    places[slot] = queue_place(cents[slot], tie_key, slot)
            bought = accept(places, kw, count, demand[game, hour], accepted)
            last, _ = margin_prices(cents, kw, accepted, count, cap)
            prices[game, hour] = paid = last if bought == demand[game, hour] else cap
            for seat in range(seats):
                for block in range(blocks):
                    sold[game, seat, block] += accepted[seat * blocks + block]
                    revenue[game, seat] += accepted[seat * blocks + block] * paid
    return prices, sold, revenue


class Pool:
    """Sums are of whole kWh and cents, so that a game is the same in any batch."""

    def __init__(self, fleet: Fleet, cap: float) -> None:
        self._kw = np.rint(fleet.mw * KW_PER_MW).astype(np.int64)
        self._cents = np.rint(fleet.cost * CENTS_PER_DOLLAR).astype(np.int64)
        self._cap = round(cap * CENTS_PER_DOLLAR)

    def clear(
        self,
        forecast: Floats,
        load: Floats,
        tie_keys: Keys,
        period: int,
        offers: Floats,
        faulted: Flags,
    ) -> Outcome:
        demand = np.rint(load * KW_PER_MW).astype(np.int64)
        cents, sold, revenue = _auction_hours(self._kw, self._cap, demand, tie_keys, period, offers)
        kwh, cost = sold.sum(axis=2), (sold * self._cents).sum(axis=2)
        penalty = np.maximum(revenue - cost, 0) * faulted
        all_kwh, wanted = kwh.sum(axis=1), demand.sum(axis=1)
        divisor = np.maximum(all_kwh, 1)
        price = np.where(all_kwh > 0, revenue.sum(axis=1) / divisor, cents.sum(axis=1) / HOURS)
        price /= CENTS_PER_DOLLAR
        hourly = cents / CENTS_PER_DOLLAR

        seats = len(self._kw)
        results = [
            (revenue - cost - penalty) / _DOLLAR,
            price[:, None].repeat(seats, axis=1),
            kwh / KW_PER_MW,
            100 * kwh / divisor[:, None],
            hourly[:, None].repeat(seats, axis=1),
            sold / KW_PER_MW,
            revenue / _DOLLAR,
            cost / _DOLLAR,
            penalty / _DOLLAR,
        ]
        totals = [
            daily_mean(forecast),
            daily_mean(load),
            price,
            hourly.max(axis=1),
            cost.sum(axis=1) / _DOLLAR,
            (wanted - all_kwh) / KW_PER_MW,
        ]
        return Outcome(np.column_stack(totals), np.dstack(results))


def daily_mean(mw: Floats) -> Floats:
    mean: Floats = mw.mean(axis=1).round(3)
    return mean
