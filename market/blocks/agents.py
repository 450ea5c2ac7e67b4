"""The five standardized agents (Oh et al., section 3 and Table 1)."""

from collections.abc import Callable

import numpy as np

from market.arrays import Floats, Ints
from market.blocks.offers import offer_width
from market.blocks.rules import BlockRules

#: From the fair-share block j to the first and last block at the speculation price, all counted
#: from 1. Blocks before those are offered at cost, and blocks after them are withheld.
SPECULATION: dict[str, Callable[[int], tuple[float, float]]] = {
    "MC": lambda j: (np.inf, np.inf),
    "WS": lambda j: (j + 1, j + 1),
    "SS": lambda j: (max(j, 2), max(j, 2)),
    "SS2": lambda j: (max(j - 1, 2), max(j - 1, 2)),
    "SS3": lambda j: (1, j),
}


class StandardizedAgent:
    """Looks its offer up in a table, by seat and fair-share block."""

    def __init__(self, name: str, rules: BlockRules) -> None:
        mw = np.array([[block.mw for block in blocks] for blocks in rules.blocks_by_seat])
        cost = np.array([[block.cost for block in blocks] for blocks in rules.blocks_by_seat])
        seats, blocks = mw.shape
        # The forecast up to which the seat's fair share falls in each block but the last.
        self._reach = (mw.cumsum(axis=1) * mw.sum() / mw.sum(axis=1, keepdims=True))[:, :-1]
        self._reach = self._reach.round(6)
        self._offers = np.zeros((seats, blocks, offer_width(blocks)))
        number = np.arange(1, blocks + 1)
        for j in range(1, blocks + 1):
            first, last = SPECULATION[name](j)
            high = np.where(number <= last, rules.speculation_price, np.nan)
            self._offers[:, j - 1, :blocks] = np.where(number < first, cost, high)

    def __call__(self, observations: Floats, seats: Ints) -> Floats:
        fair_share_block = (self._reach[seats] < observations[:, :1]).sum(axis=1)
        offers: Floats = self._offers[seats, fair_share_block]
        return offers
