"""The Dutch auctions behind the `Market` protocol. A period is one auction session."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.auction import CENTS_PER_DOLLAR
from market.draws import Draws
from market.dutch import accounts, board, offers
from market.dutch.agents import CONFIGURED, TEMPERS, BuiltInTrader
from market.dutch.curves import HOURS, WEEK
from market.dutch.engine import Engine, Week
from market.dutch.rules import DutchRules
from market.dutch.terms import Terms
from market.errors import InputError
from market.load import LoadSeries
from market.protocol import Outcome, PlainOffer

#: A week for each game of the batch; None before a delivery day's first session.
State = tuple[Week, ...] | None


class DutchMarket:
    observation_columns = board.OBSERVATION_COLUMNS
    result_columns = accounts.RESULT_COLUMNS
    total_columns = accounts.TOTAL_COLUMNS
    history_width = 4
    offer_width = offers.WIDTH
    flat_offers = None
    stateful = True
    standardized = TEMPERS
    view_file = Path(__file__).with_name("view.py")

    def __init__(
        self, rules: DutchRules, load: LoadSeries | None = None, scale_load: bool = False
    ) -> None:
        self.rules = rules
        self.terms = terms = Terms(rules)
        self.load = load and _whole_days(load, terms, scale_load)
        self.periods = rules.periods
        if self.load:
            self.periods = min(rules.periods, len(self.load.load) // HOURS * len(terms.timetable))
        self.engine = Engine(terms, self.load)
        self.seats = len(terms.traders)
        self.roles = ("seller",) * rules.sellers + ("buyer",) * rules.buyers
        kinds = {trader.model_copy(update={"name": None}) for trader in terms.traders}
        self.equal_seats = len(kinds) == len(set(self.roles))
        self.strategies = {name: BuiltInTrader(name, terms) for name in (*TEMPERS, CONFIGURED)}

    def briefing(self, seat: int) -> dict[str, Any]:
        terms, trader = self.terms, self.terms.traders[seat]
        public = {"sellers", "buyers", "season", "collisions", "price_cap", "outage_chance"}
        own = {"name", "zone", "mw", "auctions", "interval", "minimum"}
        return {
            **self.rules.model_dump(include=public),
            **trader.model_dump(include=own),
            "role": self.roles[seat],
            "worth": terms.worth[seat] / CENTS_PER_DOLLAR,
            "periods": self.periods,
            "sessions": len(terms.timetable),
            "historic": list(self.rules.historic_prices),
            "lines": [line.model_dump() for line in terms.lines],
        }

    def observe(self, draws: Draws, period: int, state: State = None) -> Floats:
        when = self.engine.when(period)
        weeks = self._weeks(draws, period, state)
        return np.array([board.observe(self.terms, week, *when) for week in weeks])

    def default_offer(self, seat: int) -> PlainOffer:
        """A steady offer for the whole week, which never trades at a loss."""
        trader, cap = self.terms.traders[seat], self.rules.price_cap
        worth, historic = self.terms.worth[seat] / CENTS_PER_DOLLAR, self.rules.historic_prices
        sign = self.terms.signs[seat]
        no_loss = max if sign < 0 else min
        if not trader.auctions:
            offer = {"reserve": [min(no_loss(price, worth), cap) for price in historic]}
            return self.decode_offer(seat, self.encode_offer(seat, offer))
        opening = [min(no_loss(price * (1 - sign / 10), worth), cap) for price in historic]
        step = min(max(self.terms.intervals[seat] / 12, 0.01), cap)
        steady = {"reserve": min(worth, cap), "price": opening, "step": step}
        return self.decode_offer(seat, self.encode_offer(seat, steady))

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        return offers.encode(offer, self.terms.auctions[seat], self.rules.price_cap)

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        return offers.decode(encoded, self.terms.auctions[seat])

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        """A step for each hour at a seller's opening price. Reserves stay off every curve."""
        trader = self.terms.traders[seat]
        if self.roles[seat] == "buyer" or not trader.auctions:
            return []
        encoded = self.encode_offer(seat, offer)
        mw = np.fmin(encoded[offers.MW], trader.mw).tolist()
        steps = zip(mw, encoded[offers.PRICE].tolist(), strict=True)
        return sorted(((mw, p) for mw, p in steps if mw and p == p), key=lambda step: step[1])

    def action_size(self, seat: int) -> int:
        return 3 if self.terms.auctions[seat] else 1

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        """The reserve and opening price from 0 to twice the historic one; the step to a fifth."""
        historic, cap = np.array(self.rules.historic_prices), self.rules.price_cap
        scales = zip(offers.HOURLY_KEYS, action, (2, 2, 0.2), strict=False)
        return {key: np.minimum(share * top * historic, cap).tolist() for key, share, top in scales}

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: State = None
    ) -> Outcome:
        weeks, totals, results = [], [], []
        for game, before in enumerate(self._weeks(draws, period, state)):
            week, events = self.engine.hold_session(draws, game, period, before, offers[game])
            whole, by_seat = accounts.settle(self.terms, week, events, faulted[game].tolist())
            weeks.append(week)
            totals.append([*whole, *self.engine.when(period)])
            results.append(by_seat)
        delivered = self.engine.when(period + 1)[1] == WEEK
        state = None if delivered else tuple(weeks)
        return Outcome(np.array(totals, dtype=float), np.array(results, dtype=float), state)

    def _weeks(self, draws: Draws, period: int, state: State) -> tuple[Week, ...]:
        day, _ = self.engine.when(period)
        games = range(len(draws.games))
        return state or tuple(self.engine.open_week(draws, game, day) for game in games)


def _whole_days(load: LoadSeries, terms: Terms, scale: bool) -> LoadSeries:
    """The rows that a game needs. Each is an hour of all the buyers' load."""
    if len(load.load) < HOURS:
        raise InputError(
            f"{load.source}: the Dutch auctions need {HOURS} rows of load for a delivery day, "
            f"and it has {len(load.load)}"
        )
    rules = terms.rules
    days = min(len(load.load) // HOURS, -(-rules.periods // len(terms.timetable)))
    load = replace(load, forecast=None).head(days * HOURS)
    if scale and (highest := max(load.load)):
        peak = sum(trader.mw for trader in terms.traders[rules.sellers :])
        load = replace(load, load=[round(mw * peak / highest, 3) for mw in load.load])
    load.check_against(sum(trader.mw for trader in terms.traders[: rules.sellers]))
    return load
