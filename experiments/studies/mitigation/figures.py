"""The paper's Figures 4 to 8."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from experiments.studies.mitigation.outcomes import STRATEGIC, Outcomes
from experiments.studies.mitigation.setting import DAYS
from experiments.studies.report import Estimate, Figure
from market.arrays import Floats
from market.figures import COLOURS, svg_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MONTHS = {"May": 31, "Jun": 30, "Jul": 31, "Aug": 31, "Sep": 30, "Oct": 31}
_MARKUP_DAYS = 9
_RISE = "% above competitive"
_HATCHES = ("", "//", "..", "xx")


def figures(outcomes: Outcomes) -> list[Figure]:
    return [
        _by_month(outcomes, "payment", "Figure 4. The rise in what load pays."),
        _by_month(outcomes, "cost", "Figure 5. The rise in the cost of generation."),
        _by_month(outcomes, "largest", "Figure 6. The rise in the largest unit's profit."),
        _markups(outcomes),
        _ownership(outcomes),
    ]


def _parts(outcomes: Outcomes) -> dict[str, slice]:
    days = outcomes.setting.days
    if days == DAYS and outcomes.setting.made_up_load:
        edges = np.cumsum([0, *_MONTHS.values()]).tolist()
        return {month: slice(*ends) for month, ends in zip(_MONTHS, pairwise(edges), strict=True)}
    edges = np.linspace(0, days, min(days, len(_MONTHS)) + 1).round().astype(int).tolist()
    return {f"{a + 1}–{b}" if b > a + 1 else str(b): slice(a, b) for a, b in pairwise(edges)}


def _bars(axes: "Axes", series: Sequence[Sequence[Floats]], labels: Sequence[str]) -> None:
    """For each scenario in turn, the seeds' values under each label."""
    width = 0.8 / len(series)
    for at, samples in enumerate(series):
        estimates = [Estimate.of(sample) for sample in samples]
        axes.bar(
            np.arange(len(labels)) + (at + 0.5) * width - 0.4,
            [estimate.mean for estimate in estimates],
            width,
            yerr=[estimate.high - estimate.mean for estimate in estimates],
            label=str(STRATEGIC[at]),
            color=COLOURS[at],
            hatch=_HATCHES[at],
            edgecolor="white",
            error_kw={"linewidth": 1},
        )
    axes.set_xticks(range(len(labels)), labels)
    axes.grid(axis="x", visible=False)


def _by_month(outcomes: Outcomes, measure: str, caption: str) -> Figure:
    parts = _parts(outcomes)

    def draw(canvas: "Canvas") -> None:
        axes = canvas.add_subplot(ylabel=_RISE, xlabel="" if "May" in parts else "Days")
        rises = [
            [outcomes.rise(s, measure, part) for part in parts.values()] for s in STRATEGIC[:2]
        ]
        _bars(axes, rises, list(parts))
        canvas.legend(loc="outside upper center", ncols=2)

    return Figure(svg_figure(draw, caption), f"{caption} Whiskers are 95% intervals over seeds.")


def _markups(outcomes: Outcomes) -> Figure:
    days = outcomes.setting.days
    starts = np.arange(0, days, _MARKUP_DAYS if days > 2 * _MARKUP_DAYS else 1)
    lengths = np.diff(starts, append=days)
    caption = f"Figure 7. The largest unit's markup before mitigation, in {lengths[0]}-day means."

    def draw(canvas: "Canvas") -> None:
        axes = canvas.add_subplot(xlabel="Day", ylabel="Markup, %", ylim=(0, 16.5))
        for scenario, dashes in zip(STRATEGIC, ("-", "--", "-.", ":"), strict=True):
            daily = 100 * outcomes.daily(scenario, "markup")[..., 0].mean(axis=0)
            means = np.add.reduceat(daily, starts) / lengths
            axes.plot(starts + (lengths + 1) / 2, means, dashes, label=str(scenario))
        canvas.legend(loc="outside upper center", ncols=2)

    return Figure(svg_figure(draw, caption), f"{caption} Random choices would average 8%.")


def _ownership(outcomes: Outcomes) -> Figure:
    caption = "Figure 8. The rises in payment and cost, with and without load-serving owners."

    def draw(canvas: "Canvas") -> None:
        left, right = canvas.subplots(1, 2)
        for axes, measure in ((left, "payment"), (right, "cost")):
            _bars(axes, [[outcomes.rise(s, measure)] for s in STRATEGIC], [measure.capitalize()])
        left.set_ylabel(_RISE)
        canvas.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=2)

    return Figure(svg_figure(draw, caption), caption)
