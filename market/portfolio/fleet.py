"""Every company's blocks as arrays."""

from typing import NamedTuple

import numpy as np

from market.arrays import Floats, Ints
from market.portfolio.rules import PortfolioRules


class Fleet(NamedTuple):
    """Seats × blocks. A company with fewer blocks than the most ends in blocks of 0 MW."""

    mw: Floats
    cost: Floats
    unit: Ints

    @classmethod
    def of(cls, rules: PortfolioRules) -> "Fleet":
        companies = rules.blocks_by_seat
        cells = np.zeros((3, len(companies), max(map(len, companies))))
        for seat, blocks in enumerate(companies):
            cells[:, seat, : len(blocks)] = np.transpose(blocks)
        return cls(cells[0], cells[1], cells[2].astype(np.int64))
