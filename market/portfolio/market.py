"""Companies with portfolios, behind the `Market` protocol. A period is a day."""

from pathlib import Path
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.draws import Draws
from market.learning.actions import prices_from_action
from market.load import LoadSeries
from market.portfolio import columns
from market.portfolio.agents import built_in_agents
from market.portfolio.clearing import Pool, daily_mean
from market.portfolio.demand import PEAK_HOUR, Demand
from market.portfolio.fleet import Fleet
from market.portfolio.offers import ROUNDING, OfferLayout, is_hourly
from market.portfolio.rules import PortfolioRules
from market.protocol import FlatOffers, Outcome, PlainOffer


class PortfolioMarket:
    observation_columns = columns.OBSERVATIONS
    total_columns = columns.TOTALS
    stateful = False
    standardized = ("MC", "MARKUP", "FIPP", "PWSR", "Q")
    view_file = Path(__file__).with_name("view.py")

    def __init__(
        self, rules: PortfolioRules, load: LoadSeries | None = None, scale_load: bool = False
    ) -> None:
        fleet = Fleet.of(rules)
        most_blocks = fleet.mw.shape[1]
        self._blocks = rules.blocks_by_seat
        self._capacity = round(float(fleet.mw.sum()), 3)
        self._demand = Demand(rules, self._capacity, load, scale_load)
        self._layout = OfferLayout(most_blocks, rules.hourly_offers, rules.price_cap)
        self._pool = Pool(fleet, rules.price_cap)

        self.rules = rules
        self.load = self._demand.series
        self.periods = self._demand.days
        self.seats = rules.sellers
        self.roles = ("seller",) * self.seats
        self.equal_seats = len(set(self._blocks)) == 1
        self.result_columns = columns.results(most_blocks)
        self.history_width = len(self.result_columns) - len(columns.ACCOUNTS)
        self.offer_width = self._layout.width
        self.flat_offers = None
        if all(len(blocks) == most_blocks for blocks in self._blocks):
            self.flat_offers = FlatOffers(most_blocks, -ROUNDING, rules.price_cap + ROUNDING)
        self.strategies = built_in_agents(rules, fleet, self._layout)

    def briefing(self, seat: int) -> dict[str, Any]:
        return self.rules.model_dump(include={"sellers", "price_cap", "hourly_offers"}) | {
            "periods": self.periods,
            "market_capacity": self._capacity,
            "units": list(self.rules.units_by_seat[seat]),
            "blocks": [block._asdict() for block in self._blocks[seat]],
        }

    def observe(self, draws: Draws, period: int, state: None = None) -> Floats:
        forecast, _ = self._demand.day(draws, period)
        return np.column_stack([daily_mean(forecast), forecast])[:, None].repeat(self.seats, axis=1)

    def default_offer(self, seat: int) -> PlainOffer:
        return [block.cost for block in self._blocks[seat]]

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        return self._layout.encode(offer, len(self._blocks[seat]))

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        return self._layout.decode(encoded, len(self._blocks[seat]))

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        """Of an offer by the hour, that for the evening peak."""
        prices = offer[PEAK_HOUR] if is_hourly(offer) else offer
        pairs = zip(prices, self._blocks[seat], strict=True)
        offered = sorted((price, block.mw) for price, block in pairs if price is not None)
        return [(mw, price) for price, mw in offered]

    def action_size(self, seat: int) -> int:
        return len(self._blocks[seat])

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        return prices_from_action(action, 0, self.rules.price_cap)

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: None = None
    ) -> Outcome:
        # Compiled code would read past the end of an array that is too small.
        if offers.shape != (expected := (len(draws.games), self.seats, self.offer_width)):
            raise ValueError(f"the offers should have the shape {expected}, not {offers.shape}")
        forecast, load = self._demand.day(draws, period)
        return self._pool.clear(forecast, load, draws.keys("ties"), period, offers, faulted)
