"""Fits the diffusion model to offer curves, and gives only the parameters that the points show."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from market.arrays import Floats
from market.diffusion.curve import Curve
from market.diffusion.reader import OfferCurve
from market.errors import InputError

if TYPE_CHECKING:
    from market.diffusion.search import Problem, Solution

#: One more than the curve has parameters.
FEWEST_POINTS = 6

_MOST_POINTS = 2_000
#: A curve whose prices differ by less than this share of their level, or by a cent, is flat.
_FLAT = 0.05
_CENT = 0.0101

# Shares of the range of prices offered.
_PRICE_TOLERANCE = 0.05
_LEVEL = 0.002
#: A straight cheap part can be fitted closely by a p_min that nobody would offer.
_FARTHEST_BELOW = 0.15

#: A width or k·y is given if the standard error of its logarithm is under this.
_LOG_TOLERANCE = 0.25
#: A share of the quantities' range. A larger standard error of the knee is pointed out.
_KNEE_TOLERANCE = 0.03


@dataclass(frozen=True)
class Fit:
    """One curve's fit. A parameter is None where the points do not show it."""

    name: str
    status: Literal["knee", "no knee", "too few points"]
    points: int
    #: The cutoff: the most that is offered, MW.
    q_c: float
    #: The knee, MW.
    q_b: float | None = None
    #: Where the offer departs from its cheap part: the lower of the knee and the cutoff, MW.
    q_d: float | None = None
    p_min: float | None = None
    p_max: float | None = None
    d1y: float | None = None
    d2y: float | None = None
    #: None too where the curve shows no boundary effect.
    ky: float | None = None
    rmse: float | None = None
    #: Why a parameter is missing.
    note: str = ""
    #: A line through the points, to plot or to play. It means nothing beyond them.
    line: Curve | None = None

    def speculation(self, fair_share: float | None) -> float | None:
        """The degree of speculation, q_d less the fair share. The lower, the more speculative."""
        return None if self.q_d is None or fair_share is None else self.q_d - fair_share

    def summary(self, fair_share: float | None = None) -> dict[str, Any]:
        """What is reported, as JSON data."""
        shown = {key: value for key, value in asdict(self).items() if key != "line"}
        return shown | {"speculation": self.speculation(fair_share)}

    def as_data(self) -> dict[str, Any]:
        """All of it as JSON data, which `from_data` reads back."""
        line = self.line and {k: v for k, v in asdict(self.line).items() if math.isfinite(v)}
        return asdict(self) | {"line": line}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Fit":
        values: dict[str, Any] = data | {"line": data["line"] and Curve(**data["line"])}
        return cls(**values)


def fit_curves(
    curves: Sequence[OfferCurve],
    *,
    p_max: float | Literal["shared"] | None = None,
    progress: Callable[[int, int, str], None] = lambda done, total, stage: None,
) -> list[Fit]:
    """Fit each curve. Those with a knee can be given one `p_max`, or share a fitted one."""
    if not (p_max is None or p_max == "shared" or math.isfinite(p_max)):
        raise InputError(f"p_max should be a finite number, not {p_max}")
    fitters = []
    for done, curve in enumerate(curves):
        progress(done, len(curves), "Fitting curves")
        fitters.append(_Fitter(curve))
    with_knee = [fitter for fitter in fitters if fitter.knee]
    held = _shared_p_max(with_knee, progress) if p_max == "shared" else p_max
    if held is not None:
        for done, fitter in enumerate(with_knee):
            progress(done, len(with_knee), "Fitting with one p_max")
            fitter.hold(held)
    return [fitter.fit() for fitter in fitters]


def _shared_p_max(
    fitters: Sequence["_Fitter"], progress: Callable[[int, int, str], None]
) -> float | None:
    """The p_max with the least squared error over all the curves, if any of them shows one."""
    from scipy.optimize import minimize_scalar

    own = [p_max for fitter in fitters if (p_max := fitter.fit().p_max) is not None]
    if not own:
        return None
    low, high = min(own), max(*own, *(fitter.low + fitter.span for fitter in fitters))

    def error(p_max: float) -> float:
        total = 0.0
        for done, fitter in enumerate(fitters):
            progress(done, len(fitters), "Searching for the shared p_max")
            total += fitter.held_at(p_max)[1].error * fitter.span**2
        return total

    options = {"xatol": max(abs(high) * 1e-3, 1e-9)}
    return float(minimize_scalar(error, bounds=(low, high), options=options).x)


class _Fitter:
    """Takes one curve to the search's scale and back."""

    def __init__(self, curve: OfferCurve) -> None:
        from market.diffusion.knee import find_knee  # the web server reads fits without SciPy
        from market.diffusion.search import Problem

        mw, prices = np.array(curve.mw, dtype=float), np.array(curve.prices, dtype=float)
        if not (mw.size and mw.shape == prices.shape and np.isfinite([mw, prices]).all()):
            raise InputError(f'the curve "{curve.name}" needs a finite price for each finite MW')
        order = np.lexsort((prices, mw))
        self.name, self.mw, self.prices = curve.name, mw[order], prices[order]
        self.start, self.reach = float(mw.min()), float(np.ptp(mw))
        self.low, self.span = float(prices.min()), float(np.ptp(prices)) or 1.0
        self.knee: Solution | None = None
        self.smooth: Solution | None = None
        self.p_max: float | None = None
        if len(np.unique(mw)) < FEWEST_POINTS:
            return
        kept = np.linspace(0, len(mw) - 1, min(len(mw), _MOST_POINTS)).round().astype(int)
        self.problem = Problem(
            (self.mw[kept] - self.start) / self.reach, (self.prices[kept] - self.low) / self.span
        )
        self.smooth = self.problem.without_knee()
        if np.ptp(prices) > max(_FLAT * np.abs(prices).max(), _CENT):
            self.knee = find_knee(self.problem, self.smooth)

    def held_at(self, p_max: float, *, afresh: bool = False) -> tuple["Problem", "Solution"]:
        """The fit with this p_max: near the free fit or, `afresh`, anywhere."""
        from market.diffusion.search import Problem

        assert self.knee
        problem = Problem(self.problem.q, self.problem.p, (p_max - self.low) / self.span)
        low, high = (self.knee.knee,) * 2 if self.knee.pinned else (np.unique(problem.q)[1], 1.0)
        solutions = [problem.refine(self.knee.shape, low, high)]
        solutions += [problem.with_knee(low, high)] if afresh else []
        return problem, min(solutions, key=lambda solution: solution.error)

    def hold(self, p_max: float) -> None:
        if p_max <= self.low:
            raise InputError(f'p_max ({p_max:g}) is not above any price of "{self.name}"')
        self.problem, self.knee = self.held_at(p_max, afresh=True)
        self.p_max = p_max

    def fit(self) -> Fit:
        count, q_c = len(self.mw), float(self.mw[-1])
        solution = self.knee or self.smooth
        if solution is None:
            note = f"A fit needs prices at {FEWEST_POINTS} or more different quantities."
            return Fit(self.name, "too few points", count, q_c, note=note)
        line = self._line(solution)
        rmse = float(np.sqrt(((line.price(self.mw) - self.prices) ** 2).mean()))
        if self.knee is None:
            note = "The points show no knee before the cutoff, so q_d is q_c."
            return Fit(self.name, "no knee", count, q_c, q_d=q_c, rmse=rmse, note=note, line=line)

        errors = self.problem.standard_errors(solution)
        shown: dict[str, Any] = self._prices(solution, line, errors)
        unknown = [name for name, price in shown.items() if price is None]
        notes = [f"The points do not settle {' or '.join(unknown)}."] if unknown else []
        for name, error in zip(("d1y", "d2y", "ky"), errors[3:], strict=False):
            shown[name] = getattr(line, name) if error < _LOG_TOLERANCE else None
        if solution.pinned:
            notes.append("The price jumps in one step, and the knee is put at its foot.")
        elif line.ky == math.inf and _KNEE_TOLERANCE < errors[2] < 1:
            notes.append(f"The knee's standard error is {errors[2] * self.reach:,.1f} MW.")
        q_b, note = min(line.q_b, q_c), " ".join(notes)
        return Fit(
            self.name, "knee", count, q_c, q_b, q_b, rmse=rmse, note=note, line=line, **shown
        )

    def _prices(self, solution: "Solution", line: Curve, errors: Floats) -> dict[str, float | None]:
        """p_min and p_max, each if the points level off at it or its standard error is small."""
        q, p = self.problem.q, self.problem.p
        first, last = p[q <= np.unique(q)[1]], p[q >= np.unique(q)[-2]]
        shows_min = np.abs(first - solution.p_min).max() < _LEVEL or (
            errors[0] < _PRICE_TOLERANCE and solution.p_min > -_FARTHEST_BELOW
        )
        shows_max = np.abs(last - solution.p_max).max() < _LEVEL or errors[1] < _PRICE_TOLERANCE
        p_max = line.p_max if shows_max else None
        return {
            "p_min": line.p_min if shows_min else None,
            "p_max": p_max if self.p_max is None else self.p_max,
        }

    def _line(self, solution: "Solution") -> Curve:
        below, above, *ky = (self.reach * math.exp(value) for value in solution.shape[1:])
        return Curve(
            self.low + self.span * solution.p_min,
            self.low + self.span * solution.p_max,
            round(self.start + self.reach * solution.knee, 6),
            below**2,
            above**2,
            *ky,
        )
