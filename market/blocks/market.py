"""The block auction behind the `Market` protocol."""

from pathlib import Path
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW, PRICING
from market.blocks import offers
from market.blocks.agents import SPECULATION, StandardizedAgent
from market.blocks.clearing import RESULT_COLUMNS, TOTAL_COLUMNS, Terms, clear_batch
from market.blocks.diffusion import DIFFUSION_AGENTS, DiffusionAgent
from market.blocks.learner import QLearner
from market.blocks.rules import BlockRules
from market.draws import Draws
from market.errors import OfferError
from market.load import LoadSeries, draw_load
from market.protocol import FlatOffers, Learner, Outcome, PlainOffer, Strategy


class BlockMarket:
    result_columns = RESULT_COLUMNS
    total_columns = TOTAL_COLUMNS
    history_width = 4
    stateful = False
    standardized = tuple(SPECULATION)
    view_file = Path(__file__).with_name("view.py")

    def __init__(
        self, rules: BlockRules, load: LoadSeries | None = None, scale_load: bool = False
    ) -> None:
        self.rules = rules
        self._blocks = rules.blocks_by_seat
        if load is not None:
            load = load.head(rules.periods)
            load = load.scaled(rules.load) if scale_load else load
            load.check_against(sum(block.mw for blocks in self._blocks for block in blocks))
        self.load = load
        self.seats = rules.sellers
        self.roles = ("seller",) * self.seats
        self.equal_seats = len(set(self._blocks)) == 1
        self.periods = rules.periods if load is None else len(load.load)
        self.observation_columns = {"forecast": TOTAL_COLUMNS["forecast"]}
        count = len(self._blocks[0])
        self.offer_width = offers.offer_width(count)
        self.flat_offers = FlatOffers(
            count, -offers.PRICE_SLACK, rules.price_cap + offers.PRICE_SLACK
        )
        self.strategies: dict[str, Strategy | Learner] = {
            **{name: StandardizedAgent(name, rules) for name in SPECULATION},
            **{name: DiffusionAgent(kind, rules) for kind, name in DIFFUSION_AGENTS.items()},
            "Q": QLearner(rules),
        }
        self._terms = _terms(rules)

    def briefing(self, seat: int) -> dict[str, Any]:
        known = {"sellers", "pricing", "price_cap", "standby_cost", "recall_cost", "interest"}
        capacity = self._terms.kw.sum(axis=1)
        return self.rules.model_dump(include=known | {"reveal_load", "allow_steps"}) | {
            "periods": self.periods,
            "capacity_share": float(capacity[seat] / capacity.sum()),
            "blocks": [block.model_dump() for block in self._blocks[seat]],
        }

    def observe(self, draws: Draws, period: int, state: None = None) -> Floats:
        forecast, _ = draw_load(self.rules.load, self.load, draws, period)
        return forecast.repeat(self.seats).reshape(-1, self.seats, 1)

    def default_offer(self, seat: int) -> PlainOffer:
        return [block.cost for block in self._blocks[seat]]

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        return offers.encode(offer, self._blocks[seat], self.rules.price_cap)

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        return offers.decode(encoded, len(self._blocks[seat]))

    def check_persons_offer(self, seat: int, offer: PlainOffer) -> None:
        """Refuse a decoded offer that only an agent may make."""
        if not self.rules.allow_steps and isinstance(offer[0], list):
            raise OfferError("these rules take a price for each block, and no steps")

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        return offers.curve(offer, self._blocks[seat])

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: None = None
    ) -> Outcome:
        # The kernel checks no bounds.
        shape = (len(draws.games), self.seats)
        if offers.shape != (*shape, self.offer_width) or faulted.shape != shape:
            raise ValueError(f"offers of shape {offers.shape} do not fit games × seats {shape}")
        forecast, load = draw_load(self.rules.load, self.load, draws, period)
        ties = draws.keys("ties")
        return Outcome(*clear_batch(self._terms[:], forecast, load, ties, period, offers, faulted))


def _terms(rules: BlockRules) -> Terms:
    seats = rules.blocks_by_seat
    return Terms(
        kw=np.array([[round(block.mw * KW_PER_MW) for block in seat] for seat in seats]),
        cost=np.array([[round(block.cost * CENTS_PER_DOLLAR) for block in seat] for seat in seats]),
        pricing=PRICING.index(rules.pricing),
        cap=round(rules.price_cap * CENTS_PER_DOLLAR),
        standby=round(rules.standby_cost * CENTS_PER_DOLLAR),
        recall=round(rules.recall_cost * CENTS_PER_DOLLAR),
        interest=float(rules.interest),
        reveal_load=rules.reveal_load,
    )
