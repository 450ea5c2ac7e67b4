"""Decides whether a curve's points show a knee, and how much of the model they support."""

import numpy as np
from scipy.special import fdtrc

from market.diffusion.search import Problem, Solution

_SIGNIFICANCE = 0.01
#: Past a knee the curve is at least this many times as steep as somewhere before it.
_STEEPER = 2
#: A knee's rise is at least this many standard deviations of the points about the curve.
_ABOVE_NOISE = 4
#: One step that makes this share of the price range is a jump.
_JUMP = 0.5
_POINTS_FOR_BOUNDARY_EFFECT = 12


def find_knee(problem: Problem, smooth: Solution) -> Solution | None:
    """The best curve with a knee, unless `smooth`, which has none, tells the points as well."""
    places = np.unique(problem.q)
    best = problem.with_knee(places[1], 1)
    before = int(np.diff(problem.p).argmax())
    foot, top = problem.q[before : before + 2]
    if len(places) >= _POINTS_FOR_BOUNDARY_EFFECT:
        after = min(int(np.searchsorted(places, best.knee)), len(places) - 1)
        for low, high in {(foot, top), (places[after - 1], places[after])}:
            if places[0] < low < high:
                jumping = problem.with_boundary_effect(low, high, best)
                best = jumping if _beats(problem, jumping, best) else best

    is_shown = _beats(problem, best, smooth)
    if problem.p[before + 1] - problem.p[before] >= _JUMP and 0 < foot < 1:
        # Where the points leave the knee anywhere in a step, the price departs at the step's foot.
        at_foot = problem.with_knee(foot, foot)
        error, step = problem.standard_errors(best)[2], top - foot
        is_placed = is_shown and error < step / 4 and abs(best.knee - foot) > step / 20
        if not is_placed and not any(_beats(problem, rival, at_foot) for rival in (best, smooth)):
            best, is_shown = at_foot, True
    return best if is_shown and _bends(problem, best) else None


def _beats(problem: Problem, richer: Solution, simpler: Solution) -> bool:
    return _gains(problem, richer, simpler.error, simpler.parameters)


def _gains(problem: Problem, richer: Solution, error: float, parameters: int) -> bool:
    """The F test against a simpler model with this sum of squared errors."""
    added = max(richer.parameters - parameters, 1)
    ratio = max(error - richer.error, 0) / added / problem.variance(richer)
    return bool(fdtrc(added, max(len(problem.q) - richer.parameters, 1), ratio) < _SIGNIFICANCE)


def _bends(problem: Problem, solution: Solution) -> bool:
    line = np.polynomial.Polynomial.fit(problem.q, problem.p, 1)
    line_error = float(((line(problem.q) - problem.p) ** 2).sum())
    places = np.unique(problem.q)
    prices = solution.price(places)
    slopes = np.diff(prices) / np.diff(places)
    steepest = int(slopes.argmax())
    # Prices that never fall are not noise, so a steep jump in them needs no test against a line.
    is_steep = steepest > 0 and slopes[steepest] > _STEEPER**2 * slopes[:steepest].mean()
    is_plain_jump = solution.pinned and is_steep and np.diff(problem.p).min() >= 0
    return bool(
        (is_plain_jump or _gains(problem, solution, line_error, 2))
        and slopes[steepest] > _STEEPER * slopes[: steepest + 1].min()
        and np.ptp(prices) > _ABOVE_NOISE * problem.variance(solution) ** 0.5
    )
