"""Draws an offer curve with its fit."""

from typing import TYPE_CHECKING

import numpy as np

from market.diffusion.fit import Fit
from market.diffusion.reader import OfferCurve
from market.figures import COLOURS, MUTED, svg_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MARKERS = 400


def plot_fit(curve: OfferCurve, fit: Fit, fair_share: float | None = None) -> str:
    """An `<svg>` element."""

    def draw(figure: "Figure") -> None:
        axes = figure.add_subplot(xlabel="Cumulative quantity, MW", ylabel="Price")
        every = len(curve.mw) // _MOST_MARKERS + 1
        mw, prices = curve.mw[::-every], curve.prices[::-every]
        axes.plot(mw, prices, "o", markersize=4 if len(mw) < 60 else 2, label="Offers", zorder=3)
        if fit.line:
            along = np.union1d(np.linspace(curve.mw[0], fit.q_c, 400), mw)
            axes.plot(along, fit.line.price(along), color=COLOURS[1], label="Fit")
        if fit.q_b is not None:
            axes.axvline(fit.q_b, color=MUTED, linestyle="--", linewidth=1, label="Knee")
        # A fair share that is far off would squeeze the curve out of sight.
        if fair_share is not None and fair_share <= 2 * fit.q_c:
            axes.axvline(fair_share, color=COLOURS[2], linestyle=":", label="Fair share")
        axes.set_xlim(left=0)
        figure.legend(loc="outside upper center", ncols=4, columnspacing=1.2)

    return svg_figure(draw, describe(fit), height=3.4)


def describe(fit: Fit) -> str:
    knee = fit.status if fit.q_b is None else f"a knee at {fit.q_b:,.1f} MW"
    return f"The offers of {fit.name}, up to {fit.q_c:,.1f} MW, with {knee}."


def as_document(svg: str) -> str:
    """The element as a file of its own."""
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return svg.replace("<svg ", f"<svg {namespaces} ", 1)
