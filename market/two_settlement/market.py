"""The day-ahead and real-time markets behind the `Market` protocol. A period is one hour."""

from pathlib import Path
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.draws import Draws
from market.load import LoadSeries
from market.protocol import Outcome, PlainOffer
from market.two_settlement import columns, offers
from market.two_settlement.agents import ANY_BUYER, ANY_SELLER, Terms, built_in_agents
from market.two_settlement.clearing import clear_day_ahead, clear_real_time
from market.two_settlement.demand import Demand, Memory
from market.two_settlement.rules import BID_LIMIT, TwoSettlementRules, dealt


class TwoSettlementMarket:
    observation_columns = columns.OBSERVATIONS
    result_columns = columns.RESULTS
    total_columns = columns.TOTALS
    history_width = len(columns.HISTORY)
    offer_width = len(offers.KEYS)
    flat_offers = None
    stateful = True
    standardized = ("MC", "RANDOM", "SIGMOID")
    view_file = Path(__file__).with_name("view.py")

    def __init__(
        self, rules: TwoSettlementRules, load: LoadSeries | None = None, scale_load: bool = False
    ) -> None:
        self._demand = demand = Demand(rules, load, scale_load)
        self._capacity = np.array(dealt(rules.capacities, rules.sellers))
        costs = np.array(dealt(rules.costs, rules.sellers))
        most_mw = np.concatenate([self._capacity, BID_LIMIT * demand.usual])

        self.rules = rules
        self.terms = Terms(costs, most_mw, rules.price_cap, rules.random_periods)
        self.load = demand.series
        self.periods = len(self.load.load) if self.load else rules.periods
        self.seats = rules.sellers + rules.buyers
        self.roles = ("seller",) * rules.sellers + ("buyer",) * rules.buyers
        traits = costs, self._capacity, demand.usual, demand.methods
        self.equal_seats = all(len(set(trait)) == 1 for trait in traits)
        self.strategies = built_in_agents(self.terms)

    def briefing(self, seat: int) -> dict[str, Any]:
        shared = self.rules.model_dump(include={"sellers", "buyers", "price_cap", "retail_price"})
        own: dict[str, Any] = {"cost": None, "usual_demand": None, "method": None}
        if (buyer := seat - self.rules.sellers) < 0:
            own["cost"] = float(self.terms.costs[seat])
        else:
            own["usual_demand"] = float(self._demand.usual[buyer])
            own["method"] = list(columns.METHODS)[self._demand.methods[buyer]]
        return {
            **shared,
            **own,
            "periods": self.periods,
            "market_capacity": round(float(self._capacity.sum()), 3),
            "role": self.roles[seat],
            "mw": float(self.terms.most_mw[seat]),
        }

    def observe(self, draws: Draws, period: int, state: Memory | None = None) -> Floats:
        demand = self._demand
        by_method = demand.forecasts(draws, period, state)
        forecasts = np.array([by_method[method] for method in columns.METHODS]).round(3)
        own = np.choose(demand.methods, forecasts)
        seen = np.zeros((len(columns.OBSERVATIONS), len(draws.games), self.seats))
        seen[0] = by_method["smoothing"].sum(axis=1, keepdims=True).round(3)
        seen[1:, :, self.rules.sellers :] = (
            own,
            demand.value(own / demand.usual).round(2),
            *forecasts,
        )
        return np.ascontiguousarray(seen.transpose(1, 2, 0))

    def default_offer(self, seat: int) -> PlainOffer:
        """A seller's capacity at cost, or a buyer's usual demand at the curve's price for it."""
        own = self.briefing(seat)
        if own["role"] == "seller":
            return {"mw": own["mw"], "price": own["cost"], "real_time_price": own["cost"]}
        return {"mw": own["usual_demand"], "price": round(float(self._demand.value(1)), 2)}

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        most_mw = float(self.terms.most_mw[seat])
        return offers.encode(offer, self.roles[seat], most_mw, self.rules.price_cap)

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        return offers.decode(encoded, self.roles[seat])

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        """A seller's day-ahead step."""
        sells = self.roles[seat] == "seller" and offer["mw"] > 0
        return [(offer["mw"], offer["price"])] if sells else []

    def action_size(self, seat: int) -> int:
        return len(offers.keys_of(self.roles[seat]))

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        """The paper's parameters, each as a part of its range."""
        _, highest = np.transpose(ANY_SELLER if self.roles[seat] == "seller" else ANY_BUYER)
        encoded = self.terms.offers(
            np.array([seat]), (action * highest)[:, None], observation[None]
        )
        return self.decode_offer(seat, encoded[0])

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: Memory | None = None
    ) -> Outcome:
        sellers = self.rules.sellers
        demand = self._demand.real(draws, period)
        ahead = clear_day_ahead(offers[:, :sellers], offers[:, sellers:])
        now = clear_real_time(offers[:, :sellers], self._capacity, demand, ahead)

        revenue = ahead.worth(ahead.sold) + now.worth(now.sold)
        cost = self.terms.costs * (ahead.sold + now.sold)
        bill = ahead.worth(ahead.bought) + now.worth(now.bought)
        served = np.minimum(ahead.bought + now.bought, demand)
        earned = np.hstack([revenue - cost, self.rules.retail_price * served - bill])
        penalty = np.maximum(earned, 0) * faulted

        public = ahead.price, now.price, ahead.volume, now.volume, demand.sum(axis=1)
        results = np.broadcast_arrays(
            earned - penalty,
            np.hstack([ahead.sold, ahead.bought]),
            np.hstack([now.sold, now.bought]),
            np.hstack([np.zeros_like(cost), demand]),
            *(column[:, None] for column in public),
            penalty,
        )
        volume = ahead.volume + now.volume
        mean_price = revenue.sum(axis=1) / np.where(volume > 0, volume, np.nan)
        sums = np.maximum(ahead.bought - demand, 0), demand - served, cost
        totals = mean_price, *public, *(each.sum(axis=1) for each in sums)
        return Outcome(
            np.stack(totals, axis=-1).round(6),
            np.stack(results, axis=-1).round(6),
            self._demand.remember(state, demand),
        )
