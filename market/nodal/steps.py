"""Costs as the steps of a linear program.

A curved cost is cut into steps. To clear the curve itself, the steps are drawn ever closer round
the unit's output, until neighbours differ by a five-hundredth of a cent. Each round takes a few
pivots from the last, and keeps the simplex method's exact duals and warm starts.
"""

import numpy as np

from market.arrays import Floats
from market.nodal.case import Units

_CLOSING_STEPS = 12
_PRICE_TOLERANCE = 2e-5
_NARROWEST_MW = 1e-5


class Steps:
    """The steps of the curved units come first, and then those of the units with pieces."""

    def __init__(self, units: Units, count: int) -> None:
        self._costs = costs = units.costs
        self.curved = np.flatnonzero(costs.terms[2:].any(axis=0) & (units.most > units.least))
        self.closes_in = count == 0 and len(self.curved) > 0
        self._count = count or _CLOSING_STEPS
        self._least, self._most = units.least[self.curved], units.most[self.curved]
        pieces = costs.pieces.values()
        self.units = np.array([*self.curved, *costs.pieces], dtype=np.int64)
        sizes = [self._count] * len(self.curved) + [len(each.slopes) for each in pieces]
        #: For each step, its unit's place in `units`.
        self.place = np.repeat(np.arange(len(self.units)), sizes)
        self._piece_mw = np.concatenate([[], *(np.diff(each.mw) for each in pieces)])
        self._piece_cost = np.concatenate([[], *(each.slopes for each in pieces)])
        #: The marginal cost of each unit that needs no steps.
        self.flat_cost = costs.terms[1].copy()
        self.flat_cost[self.units] = 0

    def even_edges(self, hours: int) -> Floats:
        """Hours × edges × curved units."""
        return np.tile(np.linspace(self._least, self._most, self._count + 1), (hours, 1, 1))

    def between(self, edges: Floats) -> tuple[Floats, Floats]:
        """Hours × steps: the MW of each, and its marginal cost."""
        cost = self._costs.marginal(self.curved, (edges[:, 1:] + edges[:, :-1]) / 2)

        def in_order(curved: Floats, pieces: Floats) -> Floats:
            by_unit = curved.transpose(0, 2, 1).reshape(len(edges), -1)
            return np.hstack([by_unit, np.tile(pieces, (len(edges), 1))])

        return in_order(np.diff(edges, axis=1), self._piece_mw), in_order(cost, self._piece_cost)

    def closer(self, edges: Floats, output: Floats) -> Floats | None:
        """Edges drawn closer round `output` (hours × curved units), or None if they are close."""
        at = output[:, None]
        slack = _NARROWEST_MW / 10
        below = np.where(edges < at - slack, edges, self._least).max(axis=1)
        above = np.where(edges > at + slack, edges, self._most).min(axis=1)
        low, high = (self._costs.marginal(self.curved, mw) for mw in (below, above))
        span = above - below
        coarse = (high - low > 2 * _PRICE_TOLERANCE) & (span > 8 * _NARROWEST_MW)
        if not coarse.any():
            return None
        # A unit that has left its narrow steps gets wider ones, but not at once the widest.
        usual = np.diff(edges[:, 1:-1], axis=1).max(axis=1)
        width = np.minimum(span / 8, 4 * usual)[:, None]
        offsets = np.arange(self._count + 1)[:, None] - self._count // 2
        drawn = (at + offsets * width).clip(self._least, self._most)
        drawn[:, 0], drawn[:, -1] = self._least, self._most
        return np.where(coarse[:, None], drawn, edges)
