"""The paper's monitor, and the rewards of the eight types."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from experiments.studies.report import Figure
from market.arrays import Floats
from market.figures import MUTED, svg_figure
from market.two_settlement.agents import TYPES
from market.two_settlement.monitor import Curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


def draw(monitor: dict[str, Any], random_periods: int, rewards: Floats) -> list[Figure]:
    ahead, now = (Curves(*each) for each in monitor["curves"])
    course = partial(_course, monitor["totals"], random_periods)
    drawings = {
        "The day-ahead market in the last period of one replication, in which half learn.": partial(
            _curves, ahead
        ),
        "The real-time market in that period.": partial(_curves, now),
        "Prices in that replication. Learning starts at the dotted line.": partial(
            course, "price", "$ a MWh"
        ),
        "Volumes in that replication.": partial(course, "volume", "MW"),
        "Each type's reward, over all mixes and replications.": partial(_rewards, rewards),
    }
    return [Figure(svg_figure(drawing, caption), caption) for caption, drawing in drawings.items()]


def _curves(curves: Curves, canvas: "Canvas") -> None:
    axes = canvas.subplots()
    lines = ("Supply", "-", curves.supply), ("Demand", "--", curves.demand)
    for label, style, points in (*lines, ("Cleared", "o", curves.cleared)):
        axes.plot([mw for mw, _ in points], [price for _, price in points], style, label=label)
    # The dearest offers are a hundred times the cost, and would flatten the rest.
    top = 3 * curves.cleared[0][1] if curves.cleared else None
    axes.set(title=curves.title, xlabel="MW", ylabel="$ a MWh", xlim=(0, None), ylim=(0, top))
    axes.legend()


def _course(
    totals: list[dict[str, Any]], random_periods: int, column: str, unit: str, canvas: "Canvas"
) -> None:
    axes = canvas.subplots()
    for name, label, style in (("day_ahead", "Day-ahead", "-"), ("real_time", "Real time", "--")):
        values = np.array([row[f"{name}_{column}"] for row in totals], float)
        axes.plot(np.arange(1, len(totals) + 1), values, style, label=label)
    axes.axvline(random_periods + 0.5, color=MUTED, linestyle=":")
    axes.set(xlabel="Period", ylabel=unit, ylim=(0, None))
    axes.legend()


def _rewards(rewards: Floats, canvas: "Canvas") -> None:
    axes, places = canvas.subplots(), np.arange(len(TYPES))
    others, learners = rewards.mean(axis=(0, 1))[: len(TYPES)].T
    axes.bar(places - 0.2, others, 0.4, label="Not learning")
    axes.bar(places + 0.2, learners, 0.4, label="Learning", hatch="//")
    axes.set_xticks(places, list(TYPES))
    axes.set(xlabel="Type", ylabel="$ a period")
    canvas.legend(loc="outside upper center", ncols=2)
