"""What it costs to run each unit: a polynomial, or straight pieces between points."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from market.arrays import Flags, Floats, Ints
from market.nodal.matpower import Matrix

_PIECEWISE, _POLYNOMIAL = 1, 2
_MOST_TERMS, _MOST_POINTS = 6, 200
_DEAREST = 1e7

#: Points printed with few digits can make a straight line sag by this share of its slope.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Pieces:
    """From a unit's least output to its most."""

    mw: Floats
    dollars: Floats

    @property
    def slopes(self) -> Floats:
        return np.maximum.accumulate(np.diff(self.dollars) / np.diff(self.mw))


@dataclass(frozen=True)
class Costs:
    #: Powers × units, the constant first. Zero for a unit that has pieces.
    terms: Floats
    pieces: dict[int, Pieces]

    def total(self, output: Floats) -> Floats:
        """$ an hour, for outputs whose last axis is the unit."""
        dollars = _evaluate(self.terms, output)
        for unit, pieces in self.pieces.items():
            dollars[..., unit] = np.interp(output[..., unit], pieces.mw, pieces.dollars)
        return dollars

    def marginal(self, units: Ints, output: Floats) -> Floats:
        """$ a MWh, for units with a polynomial. The last axis of `output` follows `units`."""
        slope = self.terms[1:, units] * np.arange(1, len(self.terms))[:, None]
        return _evaluate(slope, output)

    def curve(self, unit: int, least: float, most: float, steps: int) -> list[tuple[float, float]]:
        """The MW and marginal cost of each step of a unit's output above zero."""
        if unit in self.pieces:
            inner = self.pieces[unit].mw
        else:
            inner = np.linspace(least, most, steps + 1 if self.terms[2:, unit].any() else 2)
        edges = np.unique(np.append(inner, 0).clip(0))
        middles = ((edges[1:] + edges[:-1]) / 2).clip(least, most)
        if unit in self.pieces:
            prices = self.pieces[unit].slopes[np.searchsorted(inner[1:-1], middles)]
        else:
            prices = self.marginal(np.array([unit]), middles)
        return list(zip(np.diff(edges).tolist(), prices.tolist(), strict=True))


def read_costs(matrix: Matrix, least: Floats, most: Floats, running: Flags) -> Costs:
    """Rows after the units' own price reactive power, and are left aside."""
    count = len(running)
    if len(matrix.rows) not in (count, 2 * count):
        raise matrix.error(None, f"mpc.gencost has {len(matrix.rows)} rows for {count} units")
    terms, pieces = np.zeros((_MOST_TERMS, count)), {}
    for unit in np.flatnonzero(running).tolist():
        model, numbers = _numbers(matrix, unit)
        if model == _POLYNOMIAL:
            terms[: len(numbers), unit] = numbers[::-1]
            outputs = np.linspace(least[unit], most[unit], 33)
            _check(matrix, unit, _evaluate(polynomial.polyder(terms[:, unit]), outputs))
            continue
        stretched = _stretch(matrix, unit, numbers, least[unit], most[unit])
        if len(stretched.mw) > 1:
            pieces[unit] = stretched
        else:
            terms[0, unit] = stretched.dollars[0]
    powers = max([3, *(np.flatnonzero(terms.any(axis=1)) + 1)])
    return Costs(terms[:powers], pieces)


def _numbers(matrix: Matrix, unit: int) -> tuple[int, Floats]:
    row = matrix.rows[unit]
    if len(row) < 5 or not (np.abs(row) < 1e15).all():
        raise matrix.error(unit, "a row of mpc.gencost needs at least 5 numbers, all finite")
    model, count = row[0], row[3]
    if model not in (_PIECEWISE, _POLYNOMIAL):
        raise matrix.error(unit, f"the cost model is {model:g}, not 1 (pieces) or 2 (polynomial)")
    fewest, most, each = (2, _MOST_POINTS, 2) if model == _PIECEWISE else (1, _MOST_TERMS, 1)
    if count not in range(fewest, most + 1):
        raise matrix.error(unit, f"the cost has n = {count:g}, which should be {fewest} to {most}")
    needed = int(count) * each
    if len(row) < 4 + needed:
        raise matrix.error(unit, f"the cost needs {needed} numbers after n, not {len(row) - 4}")
    return int(model), np.array(row[4 : 4 + needed])


def _stretch(matrix: Matrix, unit: int, numbers: Floats, least: float, most: float) -> Pieces:
    """As in MATPOWER, the first and last pieces go on to the unit's limits."""
    mw, dollars = numbers[::2], numbers[1::2]
    if (np.diff(mw) <= 0).any():
        raise matrix.error(unit, "the MW of the cost's points should rise from each to the next")
    slopes = np.diff(dollars) / np.diff(mw)
    _check(matrix, unit, slopes)
    edges = np.unique([least, *mw.clip(least, most), most])
    piece = np.searchsorted(mw[1:-1], edges)
    return Pieces(edges, dollars[piece] + slopes[piece] * (edges - mw[piece]))


def _check(matrix: Matrix, unit: int, slopes: Floats) -> None:
    if np.abs(slopes).max() > _DEAREST:
        raise matrix.error(unit, f"the marginal cost of unit {unit + 1} passes ${_DEAREST:,.0f}")
    if (np.maximum.accumulate(slopes) - slopes > _ROUNDING * np.abs(slopes) + 1e-9).any():
        cause = f"the marginal cost of unit {unit + 1} falls as its output rises"
        raise matrix.error(unit, f"{cause}; a dispatch needs convex costs")


def _evaluate(terms: ArrayLike, output: Floats) -> Floats:
    return np.asarray(polynomial.polyval(output, np.asarray(terms), tensor=False), dtype=float)
