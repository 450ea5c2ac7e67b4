"""The nodal market behind the `Market` protocol. A period is a day."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.draws import Draws, hash_words
from market.load import LoadSeries
from market.nodal import offers
from market.nodal.agents import FixedMarkup, QLearner
from market.nodal.columns import HISTORY_COLUMNS, OBSERVATION_COLUMNS, RESULT_COLUMNS, TOTAL_COLUMNS
from market.nodal.demand import Demand
from market.nodal.gridmap import GridMap
from market.nodal.layout import marked_up
from market.nodal.operator import ClearedDay, Operator
from market.nodal.owners import customer_shares
from market.nodal.problem import NEGLIGIBLE
from market.nodal.rules import NodalRules
from market.protocol import Learner, Outcome, PlainOffer, Strategy

_STEPS_SHOWN = 10


class NodalMarket:
    observation_columns = OBSERVATION_COLUMNS
    total_columns = TOTAL_COLUMNS
    history_width = len(HISTORY_COLUMNS)
    offer_width = len(offers.PARTS)
    flat_offers = None
    equal_seats = False
    stateful = False
    standardized = ("MC", "CAP", "MAX")
    view_file = Path(__file__).with_name("view.py")

    def __init__(
        self, rules: NodalRules, load: LoadSeries | None = None, scale_load: bool = False
    ) -> None:
        self.rules = rules
        self.operator = Operator(rules)
        self.demand = Demand(rules, load, scale_load)
        self.load, self.periods, self.seats = self.demand.series, self.demand.days, rules.sellers
        self.roles = tuple(
            "retailer" if seat + 1 in rules.owners.seats else "seller" for seat in range(self.seats)
        )
        self.strategies: dict[str, Strategy | Learner] = {
            "MC": FixedMarkup(0),
            "CAP": FixedMarkup(min(rules.mitigation.cap, rules.max_markup)),
            "MAX": FixedMarkup(rules.max_markup),
            "QL": QLearner(rules, self.demand.range),
        }
        case = self.operator.case
        self._buses = case.units.bus[self.operator.seat_units]
        #: Seats × buses.
        self._in_zone = (case.buses.zone == case.buses.zone[self._buses, None]) & (
            case.buses.in_service
        )
        self._customers = customer_shares(self.operator)

    def __reduce__(self) -> tuple[Any, ...]:
        """A factorized network cannot be pickled."""
        return NodalMarket, (self.rules, self.load)

    @cached_property
    def _map(self) -> GridMap:
        return GridMap(self.operator)

    @cached_property
    def result_columns(self) -> dict[str, str]:
        return RESULT_COLUMNS | self._map.columns

    def briefing(self, seat: int) -> dict[str, Any]:
        rules, case = self.rules, self.operator.case
        unit, bus = self.operator.seat_units[seat], self._buses[seat]
        peak_served = self._customers[seat] @ case.buses.load * rules.load.high
        known = {"sellers", "max_markup", "max_reserve_markup", "shortage_price"}
        return rules.model_dump(include=known) | {
            "periods": self.periods,
            "mitigation_cap": rules.mitigation.cap if rules.mitigation.enabled else None,
            "serves": round(float(peak_served), 3),
            "retail_rate": rules.owners.retail_rate,
            "unit": {
                "bus": int(case.buses.number[bus]),
                "zone": int(case.buses.zone[bus]),
                "capacity": float(case.units.most[unit]),
                "steps": [list(step) for step in self.offer_curve(seat, 0)],
                "place": int(self._map.place[bus]),
            },
            "grid": self._map.drawing,
        }

    def observe(self, draws: Draws, period: int, state: None = None) -> Floats:
        hourly, load = self.demand.of_day(draws, period), self.operator.case.buses.load
        seen = np.empty((len(hourly), self.seats, len(OBSERVATION_COLUMNS)))
        seen[..., 0], seen[..., 1] = hourly.mean(axis=1)[:, None], hourly.max(axis=1)[:, None]
        seen[..., 2] = seen[..., 0] * (self._in_zone @ load / load.sum())
        return seen.round(3)

    def default_offer(self, seat: int) -> PlainOffer:
        return offers.decode(np.zeros(self.offer_width))

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        return offers.encode(offer, self.rules)

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        return offers.decode(encoded)

    def action_size(self, seat: int) -> int:
        return self.offer_width

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        return offers.decode(action * offers.highest(self.rules))

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        units, unit = self.operator.case.units, int(self.operator.seat_units[seat])
        count = self.rules.cost_steps or _STEPS_SHOWN
        mw, cost = np.array(units.costs.curve(unit, units.least[unit], units.most[unit], count)).T
        prices = marked_up(cost, self.encode_offer(seat, offer)[0])
        return list(zip(mw.round(3).tolist(), prices.round(2).tolist(), strict=True))

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: None = None
    ) -> Outcome:
        days = zip(self.clear_days(draws, period, offers), faulted, strict=True)
        totals, results = zip(*(self.summarize(*day) for day in days), strict=True)
        return Outcome(np.array(totals), np.array(results))

    def clear_days(self, draws: Draws, period: int, offers: Floats) -> Iterator[ClearedDay]:
        """Each game's day in full: every hour's dispatch and prices, and the settlement."""
        games = zip(self.demand.of_day(draws, period), offers, draws.games.tolist(), strict=True)
        for load, own, game in games:
            yield self.operator.clear(load, own, hash_words(draws.seed, "ties", game, period))

    def summarize(self, cleared: ClearedDay, faulted: Flags) -> tuple[Floats, Floats]:
        """A day's totals, and its seats × results."""
        dispatch, settlement = cleared.dispatch, cleared.settlement
        imbalance = np.abs(dispatch.unserved).sum(axis=1) + dispatch.reserve_shortfall.sum(axis=1)
        public = [
            *dispatch.reserve_prices.mean(axis=0),
            dispatch.unserved.clip(0).sum(),
            (imbalance > NEGLIGIBLE).sum(),
        ]
        taken = (cleared.day.load - dispatch.unserved).clip(0)
        totals = [
            cleared.day.load.sum(axis=1).mean() - self.operator.case.buses.shunt.sum(),
            np.average(dispatch.prices, weights=taken + 1e-12),
            settlement.payment.sum(),
            settlement.cost.sum(),
            settlement.congestion_rent,
            dispatch.congested.any(axis=0).sum(),
            len(cleared.mitigated),
            *public,
        ]
        results = np.hstack(
            [
                self._own_results(cleared, faulted),
                np.tile(public, (self.seats, 1)),
                dispatch.prices[:, self._buses].T,
                np.tile(self._map.cells(dispatch), (self.seats, 1)),
            ]
        )
        # Adding zero turns -0.0 into 0.0.
        return np.round(totals, 2) + 0.0, results.round(2) + 0.0

    def _own_results(self, cleared: ClearedDay, faulted: Flags) -> Floats:
        units, settlement = self.operator.seat_units, cleared.settlement
        mean_prices = cleared.dispatch.prices.mean(axis=0)
        reasons = {m.unit: (m.raised_mwh, len(m.hours), m.line + 1) for m in cleared.mitigated}
        revenue, reserve_revenue, cost, retail, purchases = np.round(
            [
                settlement.energy_revenue[units],
                settlement.reserve_revenue[units],
                settlement.cost[units],
                self._customers @ settlement.served * self.rules.owners.retail_rate,
                self._customers @ settlement.payment,
            ],
            2,
        )
        profit = revenue + reserve_revenue - cost
        penalty = profit.clip(0) * faulted
        return np.column_stack(
            [
                profit - penalty + retail - purchases,
                mean_prices[self._buses],
                self._in_zone @ mean_prices / self._in_zone.sum(axis=1),
                cleared.dispatch.output[:, units].sum(axis=0),
                [unit in reasons for unit in units.tolist()],
                *(revenue, reserve_revenue, cost, retail, purchases, penalty),
                [reasons.get(unit, (np.nan,) * 3) for unit in units.tolist()],
            ]
        )
