"""Earnings lines: another seller's earnings against the subject's, period by period."""

from dataclasses import dataclass

import numpy as np

from market.arrays import Floats


@dataclass(frozen=True)
class Line:
    name: str
    slope: float
    intercept: float
    #: The other seller's mean earnings a period.
    earnings: float
    #: How far its points lie from y = x: the root mean square, in dollars.
    distance: float


def fit_line(name: str, subject: Floats, other: Floats) -> Line:
    """Least squares. If the subject's earnings never vary, the line runs parallel to y = x."""
    spread = subject - subject.mean()
    variance = spread @ spread
    slope = float(spread @ other / variance) if variance > 1e-6 else 1.0
    return Line(
        name,
        slope,
        intercept=float(other.mean() - slope * subject.mean()),
        earnings=float(other.mean()),
        distance=float(distance(subject, other)),
    )


def distance(subject: Floats, others: Floats) -> Floats:
    """The root mean square difference along the last axis."""
    gap: Floats = np.sqrt(((others - subject) ** 2).mean(axis=-1))
    return gap
