"""Offer curves and the diffusion model of them. See docs/markets/diffusion.md."""

from typing import TYPE_CHECKING

from market.lazy import lazy_face

if TYPE_CHECKING:
    from market.diffusion.agent import curve_agent
    from market.diffusion.curve import Curve
    from market.diffusion.fit import Fit, fit_curves
    from market.diffusion.reader import OfferCurve, read_curves

__all__ = ["Curve", "Fit", "OfferCurve", "curve_agent", "fit_curves", "read_curves"]

if not TYPE_CHECKING:
    __getattr__ = lazy_face(
        __name__,
        {
            "Curve": "curve",
            "Fit": "fit",
            "OfferCurve": "reader",
            "curve_agent": "agent",
            "fit_curves": "fit",
            "read_curves": "reader",
        },
    )
