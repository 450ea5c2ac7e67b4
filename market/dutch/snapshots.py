"""The figures that the paper's control panel and log show after each session."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from datetime import UTC, datetime, timedelta

import numpy as np

from market.arrays import Floats, Ints
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.curves import HOURS
from market.dutch.demonstration import Session
from market.dutch.engine import Week
from market.dutch.events import Event, Kind
from market.dutch.terms import Terms

TRADER_LABELS = ("#offer", "#bid", "#comm", "%comm", "high$", "avg$", "low$", "ror", "perf")
MARKET_LABELS = ("cap_sellers", "cap_buyers", "cap_committed", "max_cost", "avg_cost", "hist_cost")
CAPACITY_CURVES = {"cap_sellers": "Suppliers", "cap_buyers": "Buyers", "cap_committed": "Committed"}
COST_CURVES = {"max_cost": "Maximum", "avg_cost": "Average", "hist_cost": "Historic"}

#: The simulated delivery day: a Thursday in the paper's year.
DELIVERY = {
    "summer": datetime(1999, 7, 15, tzinfo=UTC),
    "winter": datetime(1999, 1, 14, tzinfo=UTC),
}


@dataclass(frozen=True)
class Snapshot:
    """Prices are what a trader pays or receives, transmission included. NaN is no figure."""

    hours_left: int
    #: A row for each `Event` of the session.
    events: Ints
    #: Seats × hours × `TRADER_LABELS`: of this session alone, and of all so far.
    session: Floats
    running: Floats
    #: Hours × `MARKET_LABELS`, of all sessions so far.
    market: Floats

    def time(self, season: str) -> datetime:
        return DELIVERY[season] - timedelta(hours=self.hours_left)

    def to_bytes(self) -> bytes:
        np.savez_compressed(file := io.BytesIO(), **vars(self))
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Snapshot":
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            hours_left, *tables = (arrays[field.name] for field in fields(cls))
        return cls(int(hours_left), *tables)


def take_snapshots(terms: Terms, sessions: Iterable[Session]) -> Iterator[Snapshot]:
    so_far = np.zeros((len(terms.traders), HOURS, 2))
    for hours_left, happened, week in sessions:
        events = _table(happened)
        counts = _count(events, len(terms.traders))
        so_far = so_far + counts
        recorded = events[events[:, 0] == Kind.RECORDED]
        session = np.dstack([counts, deal_figures(terms, week, recorded)])
        running = np.dstack([so_far, deal_figures(terms, week, standing_deals(week))])
        yield Snapshot(hours_left, events, session, running, _market(terms, week, running))


def standing_deals(week: Week) -> Ints:
    """A row for each recorded deal that no outage has undone, laid out as an `Event`."""
    books = week.books
    return _table([d.event(Kind.RECORDED, book.hour, d.kw) for book in books for d in book.deals])


def deal_figures(terms: Terms, week: Week, deals: Ints) -> Floats:
    """Seats × hours × `TRADER_LABELS` from `#comm` on."""
    _, hours, auctioneers, bidders, kw, price, _, charge = deals.T
    signs, shape = np.array(terms.signs), week.kw.shape
    places = np.concatenate([auctioneers, bidders]), np.tile(hours, 2)
    dollars = np.concatenate([price, price + signs[bidders] * charge]) / CENTS_PER_DOLLAR
    count, total, turnover = np.zeros((3, *shape))
    high, low = np.full((2, *shape), np.nan)
    np.add.at(count, places, 1)
    np.add.at(total, places, np.tile(kw, 2))
    np.add.at(turnover, places, np.tile(kw, 2) * dollars)
    np.fmax.at(high, places, dollars)
    np.fmin.at(low, places, dollars)
    mean, sells = _ratio(turnover, total), signs[:, None] < 0
    cost = np.array(terms.worth)[:, None] / CENTS_PER_DOLLAR
    rate_of_return = np.where(sells, 100 * _ratio(mean - cost, cost), np.nan)
    performance = np.where(sells, np.nan, 100 * _ratio(mean, np.array(terms.rules.historic_prices)))
    committed = 100 * _ratio(total, week.kw.astype(float))
    return np.dstack([count, committed, high, mean, low, rate_of_return, performance])


def _table(events: list[Event]) -> Ints:
    return np.array(events, dtype=np.int64).reshape(-1, len(Event._fields))


def _count(events: Ints, seats: int) -> Floats:
    """Seats × hours × postings made, and bids made or received."""
    kinds, hours, auctioneers, bidders = events.T[:4]
    counts = np.zeros((seats, HOURS, 2))
    for column, kind, who in (
        (0, Kind.POSTED, auctioneers),
        (1, Kind.BID, auctioneers),
        (1, Kind.BID, bidders),
    ):
        np.add.at(counts[:, :, column], (who[kinds == kind], hours[kinds == kind]), 1)
    return counts


def _market(terms: Terms, week: Week, running: Floats) -> Floats:
    sellers = terms.rules.sellers
    mw = week.kw / KW_PER_MW
    bought = (week.kw - np.array([book.open for book in week.books]).T)[sellers:] / KW_PER_MW
    high, mean = (running[sellers:, :, TRADER_LABELS.index(label)] for label in ("high$", "avg$"))
    return np.column_stack(
        [
            mw[:sellers].sum(axis=0),
            mw[sellers:].sum(axis=0),
            bought.sum(axis=0),
            np.fmax.reduce(high),
            _ratio(np.nansum(mean * bought, axis=0), bought.sum(axis=0)),
            terms.rules.historic_prices,
        ]
    )


def _ratio(top: Floats, bottom: Floats) -> Floats:
    ratio: Floats = top / np.where(bottom == 0, np.nan, bottom)
    return ratio
