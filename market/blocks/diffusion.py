"""The five standardized agents as diffusion curves, which choose quantities as well as prices."""

import numpy as np

from market.arrays import Floats, Ints
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.blocks.offers import MAX_STEPS, offer_width
from market.blocks.rules import BlockRules
from market.diffusion.curve import rise

#: Each agent's name, by the type that it stands for.
DIFFUSION_AGENTS = {kind: f"D-{kind}" for kind in ("MC", "WS", "SS", "SS2", "SS3")}

# Quantities are shares of the seat's capacity, and so the paper's MW for a seat of 100 MW.
#: q_d less the fair share.
_SPECULATION = {"MC": np.inf, "WS": 0.05, "SS": -0.05, "SS2": -0.15, "SS3": -np.inf}
#: q_c less q_d.
_PAST_THE_KNEE = 0.08
#: √(D₁·y) and √(D₂·y). The paper gives none; these put 85% of the rise in the first steep step.
_WIDTHS = 0.2, 0.005

_STEEP_STEPS = 8


class DiffusionAgent:
    """Offers a curve from its lowest cost to the speculation price, but nothing below cost."""

    def __init__(self, kind: str, rules: BlockRules) -> None:
        seats = rules.blocks_by_seat
        mw = np.array([[block.mw for block in blocks] for blocks in seats])
        self._kind = kind
        self._p_max = rules.speculation_price
        self._cost = np.array([[block.cost for block in blocks] for blocks in seats])
        self._ends = (mw * KW_PER_MW).round().cumsum(axis=1)
        self._capacity = np.minimum(self._ends[:, -1], (mw.sum(axis=1) * KW_PER_MW).round())
        self._total_mw = mw.sum()
        # Up to the knee a step is a block, or several blocks where there are too many.
        count = min(mw.shape[1], MAX_STEPS - _STEEP_STEPS)
        self._cheap_ends = self._ends[:, np.arange(1, count + 1) * mw.shape[1] // count - 1]

    def __call__(self, observations: Floats, seats: Ints) -> Floats:
        capacity, cost = self._capacity[seats, None], self._cost[seats]
        fair_share = observations[:, :1] / self._total_mw
        knee = np.clip(fair_share + _SPECULATION[self._kind], 0, 1)
        cutoff = np.minimum((fair_share if self._kind == "SS3" else knee) + _PAST_THE_KNEE, 1)
        steep = knee + (cutoff - knee) * np.arange(1, _STEEP_STEPS + 1) / _STEEP_STEPS
        cheap = np.minimum(self._cheap_ends[seats], knee * capacity)
        ends = np.hstack([cheap, steep * capacity]).round()

        curve = cost[:, :1] + (self._p_max - cost[:, :1]) * rise(ends / capacity - knee, *_WIDTHS)
        last_block = (self._ends[seats, None, :-1] < ends[:, :, None]).sum(axis=2)
        prices = np.maximum(curve, np.take_along_axis(cost, last_block, axis=1))
        cents = np.maximum.accumulate(prices * CENTS_PER_DOLLAR, axis=1).round()
        return _encode(np.diff(ends, prepend=0) / KW_PER_MW, cents / CENTS_PER_DOLLAR, len(cost.T))


def _encode(mw: Floats, prices: Floats, blocks: int) -> Floats:
    """As `offers.encode` lays steps out, the empty ones dropped."""
    kept = mw > 0
    rows, _ = kept.nonzero()
    places = blocks + 1 + 2 * (kept.cumsum(axis=1)[kept] - 1)
    encoded = np.zeros((len(mw), offer_width(blocks)))
    encoded[:, :blocks] = np.nan
    encoded[:, blocks] = kept.sum(axis=1)
    encoded[rows, places] = mw[kept]
    encoded[rows, places + 1] = prices[kept]
    return encoded
