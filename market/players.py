"""How each kind of seller makes its offers in a batch. Row = game × seats + seat."""

from typing import Protocol

import numpy as np

from market.arrays import NO_ROWS, Floats, Ints
from market.draws import Draws
from market.errors import InputError
from market.protocol import Learner, Market, Mind, Strategy
from market.sellers import BuiltIn, Fault, Recorded, Withdrawn


class Player(Protocol):
    @property
    def faults(self) -> dict[int, Fault]:
        """The first fault of each row."""

    def ask(self, period: int, news: Floats) -> None:
        """Start on a period. `news` holds each row's observation, then its last results."""

    def answer(self, offers: Floats) -> Ints:
        """Write the offers to their rows, and return the rows that faulted."""


def start_mind(strategy: Strategy | Learner, draws: Draws, games: Ints, seats: Ints) -> Mind:
    if isinstance(strategy, Learner):
        return strategy.start(draws, games, seats)
    return lambda _, news: strategy(news, seats)


class BuiltInPlayer:
    def __init__(self, seller: BuiltIn, market: Market, draws: Draws, rows: Ints) -> None:
        if seller.strategy not in market.strategies:
            known = ", ".join(market.strategies)
            raise InputError(f"there is no built-in agent '{seller.strategy}', only {known}")
        self.faults: dict[int, Fault] = {}
        self._rows = rows
        self._mind = start_mind(
            market.strategies[seller.strategy], draws, *divmod(rows, market.seats)
        )

    def ask(self, period: int, news: Floats) -> None:
        self._offers = self._mind(period, news.take(self._rows, axis=0))

    def answer(self, offers: Floats) -> Ints:
        offers[self._rows] = self._offers
        return NO_ROWS


class RecordedPlayer:
    def __init__(self, seller: Recorded, market: Market, rows: Ints) -> None:
        self.faults: dict[int, Fault] = {}
        self._seller = seller
        self._market = market
        self._rows = rows
        seats = rows % market.seats
        self._rows_by_seat = {int(seat): rows[seats == seat] for seat in np.unique(seats)}

    def ask(self, period: int, news: Floats) -> None:
        if period > len(self._seller.offers):
            raise InputError(f"{self._seller.name} has no recorded offer for period {period}")
        self._period = period

    def answer(self, offers: Floats) -> Ints:
        for seat, rows in self._rows_by_seat.items():
            offers[rows] = self._market.encode_offer(seat, self._seller.offers[self._period - 1])
        return self._rows if self._period in self._seller.faulted else NO_ROWS


class WithdrawnPlayer:
    def __init__(self, seller: Withdrawn, rows: Ints) -> None:
        self.faults = dict.fromkeys(rows.tolist(), Fault(1, seller.reason))
        self._rows = rows

    def ask(self, period: int, news: Floats) -> None:
        """There is nobody to ask."""

    def answer(self, offers: Floats) -> Ints:
        return self._rows
