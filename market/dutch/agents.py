"""The built-in traders. The paper names their settings; the formulas are this project's own."""

from functools import cached_property

import numpy as np

from market.arrays import Floats, Ints
from market.dutch import offers
from market.dutch.curves import BUYER_DESPERATION, SELLER_DESPERATION, WEEK
from market.dutch.parts import Customer, Supplier
from market.dutch.terms import Terms

#: The agent that is as desperate as the rules make its seat. The others are named for their curve.
CONFIGURED = "configured"
TEMPERS = ("even-handed", "desperate", "greedy")

#: The observation that holds the hours left before the delivery day.
HOURS_LEFT = 1


class BuiltInTrader:
    """Its offer depends only on its seat and the time, so it is looked up in a table."""

    def __init__(self, name: str, terms: Terms) -> None:
        self._temper = None if name == CONFIGURED else name
        self._terms = terms
        self._historic = np.array(terms.rules.historic_prices)

    def __call__(self, observations: Floats, seats: Ints) -> Floats:
        sessions = self._sessions[observations[:, HOURS_LEFT].astype(np.int64)]
        chosen: Floats = self._table[seats, sessions]
        return chosen

    def offers_of(self, seat: int) -> Floats:
        """Sessions × the width of an encoded offer."""
        terms, trader = self._terms, self._terms.traders[seat]
        now = WEEK - np.array(terms.timetable)
        then = now + terms.intervals[seat]
        table = np.full((len(now), offers.WIDTH), np.nan)
        if isinstance(trader, Supplier):
            price, later = self._ask(trader, now), self._ask(trader, then)
            reserve = self._seller_reserve(trader, now)
            limit = np.maximum(price, reserve)
        else:
            # An auctioneer's last chance is its own last posting.
            last = (WEEK - 1) // terms.intervals[seat] * terms.intervals[seat]
            last = last if trader.auctions else now[-1]
            price, later = self._bid(trader, now / last), self._bid(trader, then / last)
            reserve, limit = self._bid(trader, np.ones(1)), price
        if trader.auctions:
            table[:, offers.RESERVE] = reserve
            table[:, offers.PRICE] = price
            table[:, offers.STEP] = np.abs(price - later).round(2)
        else:
            table[:, offers.RESERVE] = limit
            table[:, offers.OVERBOOK] = trader.overbook or np.nan
        return table

    @cached_property
    def _table(self) -> Floats:
        return np.array([self.offers_of(seat) for seat in range(len(self._terms.traders))])

    @cached_property
    def _sessions(self) -> Ints:
        """A session's place in the timetable, by its hours left."""
        places = np.zeros(WEEK + 1, np.int64)
        places[list(self._terms.timetable)] = range(len(self._terms.timetable))
        return places

    def _ask(self, supplier: Supplier, hours_gone: Ints) -> Floats:
        """Falls in a straight line, from a speculative opening to the floor at delivery."""
        floor = _floor(supplier)
        opening = np.maximum(self._historic, floor) * (1 + supplier.speculation / 100)
        gone = np.minimum(hours_gone / WEEK, 1)[:, None]
        return self._as_price(opening - gone * (opening - floor))

    def _seller_reserve(self, supplier: Supplier, hours_gone: Ints) -> Floats:
        own = supplier.desperation_start, supplier.desperation_end
        start, end = SELLER_DESPERATION[self._temper] if self._temper else own
        desperation = start + (end - start) * hours_gone[:, None] / WEEK
        reserve = _floor(supplier) * (1 + supplier.speculation / 100 * (1 - desperation))
        # Rounded down, so that rounding alone never ends an auction.
        return self._as_price(np.floor(reserve * 100 + 1e-6) / 100)

    def _bid(self, customer: Customer, gone: Floats) -> Floats:
        rules, curve = self._terms.rules, BUYER_DESPERATION[self._temper or customer.desperation]
        desperation = np.array([curve(min(share, 1)) for share in gone])[:, None]
        percent = rules.lowest_bid + desperation * (rules.highest_bid - rules.lowest_bid)
        return self._as_price(np.minimum(self._historic * percent / 100, customer.value))

    def _as_price(self, dollars: Floats) -> Floats:
        return np.minimum(dollars, self._terms.rules.price_cap).round(2)


def _floor(supplier: Supplier) -> float:
    return supplier.running_cost * (1 + supplier.rate_of_return / 100) + supplier.capital_recovery
