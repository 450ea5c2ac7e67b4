"""The control panel's two charts at the end of the week, and how each type of buyer gets there."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from experiments.studies.dutch.days import TYPES, Day
from experiments.studies.report import Figure
from market.dutch.snapshots import CAPACITY_CURVES, COST_CURVES, MARKET_LABELS, Snapshot
from market.figures import svg_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_DASHES = ("-", "--", ":")


def draw(last: Snapshot, days: Sequence[Day], timetable: Sequence[int]) -> list[Figure]:
    drawings = {
        "Capacity, load and commitments at the end of the first seed's week.": partial(
            _by_hour, last, CAPACITY_CURVES, "MW"
        ),
        "What the buyers paid in that week, with transmission.": partial(
            _by_hour, last, COST_CURVES, "$ a MWh"
        ),
        "When each type of buyer buys: the mean over seeds.": partial(_progress, days, timetable),
    }
    return [Figure(svg_figure(drawing, caption), caption) for caption, drawing in drawings.items()]


def _by_hour(last: Snapshot, curves: dict[str, str], unit: str, canvas: "Canvas") -> None:
    axes = canvas.subplots()
    for (label, name), dashes in zip(curves.items(), _DASHES, strict=True):
        axes.plot(last.market[:, MARKET_LABELS.index(label)], dashes, label=name, linewidth=2)
    axes.set(xlabel="Hour of the delivery day", ylabel=unit, ylim=(0, None))
    axes.legend()


def _progress(days: Sequence[Day], timetable: Sequence[int], canvas: "Canvas") -> None:
    axes = canvas.subplots()
    for name, dashes in zip(TYPES, _DASHES, strict=True):
        if weeks := [day["buyers"][name]["progress"] for day in days if name in day["buyers"]]:
            mean = np.array(weeks, dtype=float).mean(axis=0)
            axes.plot(np.array(timetable) / 24, mean, dashes, label=name.capitalize(), linewidth=2)
    axes.set(xlabel="Days before delivery", ylabel="Load under contract, %", xlim=(7, 0))
    axes.legend()
