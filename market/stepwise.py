"""One game, a period at a time and in JSON data: the form that live sessions need."""

import math
import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from market.arrays import Floats
from market.draws import Draws
from market.protocol import Learner, LimitsPeople, Market, Mind, Outcome, PlainOffer

#: Values by column name; None where the seat is not told.
Row = dict[str, float | None]

#: Reads the record from a first to a last period: each one's offers, and the seats that faulted.
Recall = Callable[[int, int], Iterable[tuple[Sequence[PlainOffer], Collection[int]]]]


@dataclass(frozen=True)
class ClearedPeriod:
    #: For the record only.
    totals: Row
    #: For each seat, all that it may learn.
    results: list[Row]


class Game:
    """Game `number` under `seed`. Any process may take any period, from any thread.

    Nothing but offers needs to be stored. A stateful market's state and a learner's memory are
    rebuilt from the offers that `recall` gives, each period once, and are never moved by `clear`,
    whose caller may yet fail to store the period.
    """

    def __init__(
        self, market: Market, seed: int, number: int = 0, recall: Recall | None = None
    ) -> None:
        self.market = market
        self.draws = Draws(seed, [number])
        self._limits_people = market if isinstance(market, LimitsPeople) else None
        self._recall = recall
        self._lock = threading.RLock()
        #: For each period reached: the market's state, and each seat's news as it opened.
        self._states: list[Any] = [None]
        self._news: list[Floats] = []
        #: By name and seat: a learner's mind, the last period that it played, and its offer.
        self._minds: dict[tuple[str, int], tuple[Mind, int, Floats]] = {}
        self._last_clearing: tuple[object, Outcome] | None = None

    def observations(self, period: int) -> Floats:
        if self.market.stateful:
            return self._news_at(period)[:, : len(self.market.observation_columns)]
        seen: Floats = self.market.observe(self.draws, period)[0]
        return seen

    def observe(self, period: int) -> list[Row]:
        """What each seat sees before it offers."""
        columns = self.market.observation_columns
        return [name_cells(columns, cells) for cells in self.observations(period)]

    def check_offer(self, seat: int, offer: PlainOffer, by_person: bool = False) -> PlainOffer:
        """The offer as it will be cleared, or an `OfferError`."""
        checked = self.market.decode_offer(seat, self.market.encode_offer(seat, offer))
        if by_person and self._limits_people:
            self._limits_people.check_persons_offer(seat, checked)
        return checked

    def builtin_offer(self, name: str, period: int, seat: int) -> PlainOffer:
        strategy, seats = self.market.strategies[name], np.array([seat])
        if not isinstance(strategy, Learner):
            encoded = strategy(self.observations(period)[seats], seats)
            return self.market.decode_offer(seat, encoded[0])
        with self._lock:
            self._news_at(period)
            known = self._minds.pop((name, seat), None)
            if known is None or known[1] > period:
                known = strategy.start(self.draws, np.array([0]), seats), 0, np.empty(0)
            mind, played, encoded = known
            for turn in range(played + 1, period + 1):
                encoded = mind(turn, self._news[turn - 1][seats])
            self._minds[name, seat] = mind, period, encoded
            return self.market.decode_offer(seat, encoded[0])

    def clear(
        self, period: int, offers: Sequence[PlainOffer], faulted: Collection[int] = ()
    ) -> ClearedPeriod:
        """Clear one offer a seat. A seat in `faulted` should hold the market's default offer."""
        with self._lock:
            if self.market.stateful:
                self._news_at(period)
            outcome = self._clear(period, offers, faulted)
        return ClearedPeriod(
            name_cells(self.market.total_columns, outcome.totals[0]),
            [name_cells(self.market.result_columns, cells) for cells in outcome.results[0]],
        )

    def _clear(
        self, period: int, offers: Sequence[PlainOffer], faulted: Collection[int]
    ) -> Outcome:
        market = self.market
        encoded = np.array([[market.encode_offer(*offer) for offer in enumerate(offers)]])
        flags = np.array([[seat in faulted for seat in range(market.seats)]])
        key = period, encoded.tobytes(), flags.tobytes()
        if self._last_clearing is None or self._last_clearing[0] != key:
            state = self._states[period - 1] if market.stateful else None
            self._last_clearing = key, market.clear(self.draws, period, encoded, flags, state)
        return self._last_clearing[1]

    def _news_at(self, period: int) -> Floats:
        market = self.market
        with self._lock:
            if not self._news:
                self._open(np.zeros((market.seats, market.history_width)))
            if len(self._news) < period and self._recall:
                for offers, faulted in self._recall(len(self._news), period - 1):
                    outcome = self._clear(len(self._news), offers, faulted)
                    self._states.append(outcome.state)
                    self._open(outcome.results[0, :, : market.history_width])
            if len(self._news) < period:
                raise LookupError(f"period {period} needs the offers of period {len(self._news)}")
            return self._news[period - 1]

    def _open(self, last_results: Floats) -> None:
        seen = self.market.observe(self.draws, len(self._news) + 1, self._states[-1])[0]
        self._news.append(np.hstack([seen, last_results]))


def name_cells(columns: Iterable[str], cells: Floats) -> Row:
    values = (None if math.isnan(cell) else cell for cell in cells.tolist())
    return dict(zip(columns, values, strict=True))
