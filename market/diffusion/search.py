"""Least squares for the diffusion curve.

Prices enter the curve linearly, so they are solved for exactly and only the knee, the two widths
and perhaps k are searched: on a grid, and then from the grid's best places. Both axes are scaled
to run from 0 to 1, so a fit does not depend on the size of a company or on its currency.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from market.arrays import Floats
from market.diffusion.curve import rise

_LOG_WIDTHS = math.log(1e-4), math.log(3)
_LOG_KY = math.log(1e-6), math.log(100)
_GRID_WIDTHS = np.linspace(math.log(2e-3), math.log(2), 9)
_GRID_KNEES = 30
_GRID_POINTS = 100
#: Descents also start with the knee where the price is this far up its range.
_LEVELS = 0.08, 0.25, 0.5

#: Below this share of the price range, an error is rounding and tells no model from another.
_NOISE = 1e-4


@dataclass(frozen=True)
class Solution:
    p_min: float
    p_max: float
    #: The knee, then the logarithms of the two widths and, for a boundary effect, of k·y.
    shape: Floats
    #: The sum of squared errors, and how many parameters were free.
    error: float
    parameters: int
    #: Whether the knee was held in its place.
    pinned: bool = False

    @property
    def knee(self) -> float:
        return float(self.shape[0])

    def price(self, q: Floats) -> Floats:
        return self.p_min + (self.p_max - self.p_min) * _rise(q, self.shape)


@dataclass(frozen=True)
class Problem:
    """Scaled points in order of quantity, and p_max if it is not to be fitted."""

    q: Floats
    p: Floats
    p_max: float | None = None

    def with_knee(self, low: float, high: float) -> Solution:
        """The best curve with no boundary effect whose knee is from `low` to `high`."""
        inside = self.q[(low <= self.q) & (self.q <= high)]
        even = np.linspace(low, high, _GRID_KNEES)
        knees = np.unique(np.concatenate([even, inside[:: len(inside) // _GRID_KNEES + 1]]))
        every = len(self.q) // _GRID_POINTS + 1
        thin = Problem(self.q[::-every], self.p[::-every], self.p_max)
        widths = np.exp(_GRID_WIDTHS)
        shares = rise(thin.q - knees[:, None, None, None], widths[:, None, None], widths[:, None])
        errors = (thin._project(shares)[2] ** 2).sum(axis=-1)
        # The error has a long valley with several dips, so the starts are spread along it.
        regions = [(0, len(knees), first, first + 3) for first in range(0, len(widths), 3)]
        for foot in self.q[np.searchsorted(np.maximum.accumulate(self.p), _LEVELS, "right") - 1]:
            nearest = int(np.abs(knees - foot).argmin())
            regions.append((nearest, nearest + 1, 0, len(widths)))
        starts = set()
        for left, right, narrowest, widest in regions:
            part = errors[left:right, narrowest:widest]
            at, below, above = np.unravel_index(part.argmin(), part.shape)
            starts.add((knees[left + at], _GRID_WIDTHS[narrowest + below], _GRID_WIDTHS[above]))
        solutions = [self.refine(start, low, high) for start in sorted(starts)]
        return min(solutions, key=lambda solution: solution.error)

    def with_boundary_effect(self, low: float, high: float, near: Solution) -> Solution:
        """The best curve that jumps between two neighbouring points."""
        widths = np.clip(near.shape[1:3], math.log(0.03), 0)
        start = [(low + high) / 2, *widths, widths.min() - 1]
        margin = (high - low) * 1e-6
        return self.refine(start, low + margin, high - margin)

    def without_knee(self) -> Solution:
        """The cheap part alone, which takes in straight lines and steadily rising costs."""

        def shape(free: Floats) -> Floats:
            return free[[0, 1, 1]]

        starts = [np.array([knee, width]) for knee in (1.0, 1.5) for width in _GRID_WIDTHS[3:]]
        start = min(starts, key=lambda free: self._solution(shape(free), 4).error)
        bounds = [1, _LOG_WIDTHS[0]], [4, math.log(100)]
        found = least_squares(lambda x: self._misses(shape(x)), start, bounds=bounds, max_nfev=40)
        return self._solution(shape(found.x), 4)

    def refine(self, start: ArrayLike, low: float, high: float) -> Solution:
        """Descend from a shape, keeping the knee from `low` to `high`."""
        shape = np.array(start, dtype=float)
        limits = np.array([(low, high), _LOG_WIDTHS, _LOG_WIDTHS, _LOG_KY][: len(shape)]).T
        shape, free = np.clip(shape, *limits), limits[0] < limits[1]

        def misses(values: Floats) -> Floats:
            shape[free] = values
            return self._misses(shape)

        scale = np.array([0.03, 1, 1, 1])[: len(shape)][free]
        shape[free] = least_squares(
            misses, shape[free], bounds=limits[:, free], x_scale=scale, ftol=1e-4, max_nfev=50
        ).x
        solution = self._solution(shape, int(free.sum()) + 1 + (self.p_max is None))
        return replace(solution, pinned=low == high)

    def variance(self, solution: Solution) -> float:
        """Of the points about the curve."""
        return max(solution.error / max(len(self.q) - solution.parameters, 1), _NOISE**2)

    def standard_errors(self, solution: Solution) -> Floats:
        """Of p_min, p_max and the shape. A parameter that the points leave open has a huge one."""
        share = _rise(self.q, solution.shape)
        span, step = solution.p_max - solution.p_min, 1e-6
        slopes = [1 - share, share * (self.p_max is None)] + [
            span * (_rise(self.q, solution.shape + nudge) - share) / step
            for nudge in step * np.eye(len(solution.shape))
        ]
        _, singular, directions = np.linalg.svd(np.array(slopes).T, full_matrices=False)
        spread = ((directions / np.maximum(singular, 1e-9)[:, None]) ** 2).sum(axis=0)
        errors: Floats = np.sqrt(self.variance(solution) * spread)
        return errors

    def _solution(self, shape: Floats, parameters: int) -> Solution:
        p_min, span, misses = self._project(_rise(self.q, shape))
        error = float(misses @ misses)
        return Solution(p_min.item(), (p_min + span).item(), shape, error, parameters)

    def _misses(self, shape: Floats) -> Floats:
        return self._project(_rise(self.q, shape))[2]

    def _project(self, shares: Floats) -> tuple[Floats, Floats, Floats]:
        """The best p_min, p_max − p_min and errors, for shapes along the last axis."""
        if self.p_max is None:
            pivot, level = shares.mean(axis=-1, keepdims=True), self.p.mean()
        else:
            pivot, level = np.ones(1), self.p_max
        x, y = shares - pivot, self.p - level
        size = (x * x).sum(axis=-1, keepdims=True)
        span = np.maximum((x * y).sum(axis=-1, keepdims=True), 0) / np.maximum(size, 1e-18)
        return level - span * pivot, span, span * x - y


def _rise(q: Floats, shape: Floats) -> Floats:
    return rise(q - shape[0], *map(math.exp, shape[1:]))
