"""Small markets, traded a session at a time with offers written out by hand."""

import numpy as np

from market.designs import open_market
from market.draws import Draws
from market.dutch.events import Kind

OUT = {"reserve": None, "price": None}


def seller(mw=100, **keys):
    return {"mw": mw, "cost": 20, **keys}


def buyer(mw=100, **keys):
    """In summer its load in hour 10 is its peak."""
    return {"mw": mw, "type": "industrial", **keys}


class Floor:
    """One game. Only hour 10 is reported."""

    def __init__(self, suppliers, customers, seed=1, **keys):
        rules = {"suppliers": suppliers, "customers": customers, "lines": [], "load_spread": 0}
        self.market = open_market({"market": "dutch", **rules, **keys})
        self.draws = Draws(seed, [0])
        self.period, self.state = 0, None

    def hold(self, *offers, faulted=()):
        market = self.market
        self.period += 1
        encoded = np.array([market.encode_offer(*offer) for offer in enumerate(offers)])
        day, _ = market.engine.when(self.period)
        week = self.state[0] if self.state else market.engine.open_week(self.draws, 0, day)
        self.week, self.events = market.engine.hold_session(
            self.draws, 0, self.period, week, encoded
        )
        flags = np.array([[seat in faulted for seat in range(market.seats)]])
        outcome = market.clear(self.draws, self.period, encoded[None], flags, self.state)
        self.state = outcome.state
        self.results = dict(zip(market.result_columns, outcome.results[0].T.tolist(), strict=True))
        self.totals = dict(zip(market.total_columns, outcome.totals[0].tolist(), strict=True))
        return self

    def seen(self, seat):
        row = self.market.observe(self.draws, self.period + 1, self.state)[0, seat]
        return dict(zip(self.market.observation_columns, row.tolist(), strict=True))

    def of(self, kind):
        """(auctioneer, bidder, MW) of each such event."""
        events = (e for e in self.events if e.kind is kind and e.hour == 10)
        return sorted((e.auctioneer, e.bidder, e.kw / 1000) for e in events)

    @property
    def deals(self):
        return self.of(Kind.RECORDED)

    @property
    def posted(self):
        return [e.price / 100 for e in self.events if e.kind is Kind.POSTED and e.hour == 10]


def only_hour_10(price):
    return [price if hour == 10 else None for hour in range(24)]


def auction(price, reserve, step=1, **keys):
    return {"price": price, "reserve": only_hour_10(reserve), "step": step, **keys}


def bid(reserve, **keys):
    return {"reserve": only_hour_10(reserve), **keys}
