"""The report's two scatter plots, each against the line y = x."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from classifier.classification import Classification, correlation
from classifier.scenarios import TYPES
from market.figures import COLOURS, MARKERS, MUTED, svg_figure
from tournament.standings import Standing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Scatter(NamedTuple):
    svg: str
    correlation: float | None


def same_type_figure(subjects: Sequence[Classification]) -> Scatter | None:
    """The paper's Figure 4: a point for each scenario of each subject that a type fits."""
    scenarios = [scenario for subject in subjects for scenario in subject.scenarios]
    points = [(s.label, s.twin(s.label).earnings, s.earnings) for s in scenarios if s.fits]
    return _scatter(points, "Standardized agent of the same type, $", "Actual earnings, $")


def expected_figure(ranking: Sequence[Standing]) -> Scatter | None:
    """Withdrawn agents are left out, since they would flatter the correlation."""
    points = [
        (one.label, one.expected, one.earnings)
        for one in ranking
        if one.label and one.expected is not None and not one.withdrawal
    ]
    return _scatter(points, "Expected earnings, $", "Actual earnings, $")


def _scatter(points: list[tuple[str, float, float]], across: str, up: str) -> Scatter | None:
    if not points:
        return None
    labels = np.array([point[0] for point in points])
    pairs = np.array([point[1:] for point in points])

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        axes.axline((pairs.mean(), pairs.mean()), slope=1, color=MUTED, linewidth=1)
        for label, colour, marker in zip(TYPES, COLOURS, MARKERS, strict=False):
            if (own := labels == label).any():
                axes.plot(*pairs[own].T, marker, color=colour, label=label, markersize=5, alpha=0.8)
        axes.set(xlabel=across, ylabel=up)
        axes.legend(loc="lower right")

    return Scatter(svg_figure(draw, f"{up} against: {across}"), correlation(pairs))
