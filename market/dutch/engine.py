"""The auction engine: the week before a delivery day, a session at a time.

Games, the control panel and the study all trade through `Engine.hold_session`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Ints, Keys
from market.auction import KW_PER_MW
from market.draws import Draws, fractions, scramble_each
from market.dutch import offers
from market.dutch.book import Book
from market.dutch.curves import HOURS, LOAD_SHAPES, WEEK
from market.dutch.events import Event
from market.dutch.parts import Customer
from market.dutch.terms import Terms, to_kw
from market.dutch.trading import Trading
from market.load import LoadSeries


@dataclass(frozen=True)
class Week:
    """Where trading for one delivery day stands. Its books are never changed."""

    #: Seats × hours: each seller's capacity and each buyer's load, kW.
    kw: Ints
    books: tuple[Book, ...]


class Engine:
    """`game` is a place in `draws`. Days count from 1."""

    def __init__(self, terms: Terms, load: LoadSeries | None = None) -> None:
        self.terms = terms
        self._load = load
        shapes = LOAD_SHAPES[terms.rules.season]
        self._buys = np.array(terms.signs) > 0
        self._peaks = np.array([trader.mw for trader in terms.traders])
        percents = [
            shapes[trader.type] if isinstance(trader, Customer) else (100.0,) * HOURS
            for trader in terms.traders
        ]
        self._usual_mw = self._peaks[:, None] * np.array(percents) / 100

    def when(self, period: int) -> tuple[int, int]:
        """A period's delivery day, and the hours left before it."""
        day, session = divmod(period - 1, len(self.terms.timetable))
        return day + 1, self.terms.timetable[session]

    def open_week(self, draws: Draws, game: int, day: int) -> Week:
        mw, buys, limits = self._usual_mw.copy(), self._buys, self.terms.limits
        if self._load is None:
            luck = fractions(_keys(draws, "load", game, len(mw)), day)[buys, None]
            mw[buys] *= 1 + (2 * luck - 1) * self.terms.rules.load_spread / 100
        else:
            hourly = self._load.load[(day - 1) * HOURS : day * HOURS]
            mw[buys] = np.outer(self._peaks[buys] / self._peaks[buys].sum(), hourly)
        kw = np.rint(mw * KW_PER_MW).astype(np.int64)
        hours = enumerate(kw.T.tolist())
        return Week(kw, tuple(Book(hour, own, limits[:], limits[:], {}, []) for hour, own in hours))

    def hold_session(
        self, draws: Draws, game: int, period: int, week: Week, encoded: Floats
    ) -> tuple[Week, list[Event]]:
        """Trade every hour on the seats' offers; then lines may fail."""
        terms, (_, hours_left) = self.terms, self.when(period)
        orders = offers.orders(encoded, terms.minimums)
        arrival = np.argsort(fractions(_keys(draws, "arrival", game, len(orders)), period)).tolist()
        auctioneers = [orders[seat] for seat in arrival if terms.posts(seat, hours_left)]
        bidders = [orders[seat] for seat in arrival if not terms.auctions[seat]]
        books = tuple(book.copy() for book in week.books)
        events: list[Event] = []
        for book in books:
            Trading(terms, book, events).run(auctioneers, bidders)
        for line, hours, kw in self._outages(draws, game, period):
            for hour in hours:
                events += books[hour].lose_line(line, kw)
        return Week(week.kw, books), events

    def _outages(self, draws: Draws, game: int, period: int) -> Iterator[tuple[int, range, int]]:
        """Each line that fails between this session and the next, with its hours and limit."""
        rules, names = self.terms.rules, [line.name for line in self.terms.lines]
        (day, now), (next_day, then) = self.when(period), self.when(period + 1)
        between = range(then + 1 if next_day == day else 0, now + 1)
        for outage in rules.outages or ():
            if outage.hours_before in between and outage.day in (None, day):
                hours = range(outage.first_hour, outage.last_hour + 1)
                yield names.index(outage.line), hours, to_kw(outage.mw)
        if rules.outage_chance and names:
            fails = fractions(_keys(draws, "outage", game, len(names)), day) < rules.outage_chance
            times = fractions(_keys(draws, "outage time", game, len(names)), day) * WEEK
            for line in np.flatnonzero(fails).tolist():
                if int(times[line]) + 1 in between:
                    yield line, range(HOURS), 0


def _keys(draws: Draws, purpose: str, game: int, count: int) -> Keys:
    return scramble_each(np.full(count, draws.keys(purpose)[game]), np.arange(count))
