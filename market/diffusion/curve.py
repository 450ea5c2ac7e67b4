"""The diffusion model of an offer curve (Oh et al., section 7). See docs/markets/diffusion.md."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from market.arrays import Floats
from market.errors import InputError


@dataclass(frozen=True)
class Curve:
    """Price against cumulative MW. The market condition y only ever shows in these products."""

    p_min: float
    p_max: float
    #: The boundary between the cheap part and the steep one: the knee, MW.
    q_b: float
    #: D₁·y and D₂·y, MW².
    d1y: float
    d2y: float
    #: k·y, MW. With one decision maker it is infinite, and the curve has no jump at the knee.
    ky: float = math.inf

    def __post_init__(self) -> None:
        for name in ("p_min", "p_max", "q_b", "d1y", "d2y"):
            if not math.isfinite(value := getattr(self, name)):
                raise InputError(f"{name} should be a finite number, not {value}")
        if self.p_max < self.p_min:
            raise InputError(f"p_max ({self.p_max:g}) is below p_min ({self.p_min:g})")
        if min(self.d1y, self.d2y) <= 0:
            raise InputError(f"d1y and d2y should be above 0, not {self.d1y:g} and {self.d2y:g}")
        if not self.ky >= 0:
            raise InputError(f"ky should be from 0 up, not {self.ky:g}")

    def price(self, mw: ArrayLike) -> Floats:
        beyond = np.asarray(mw, dtype=float) - self.q_b
        share = rise(beyond, math.sqrt(self.d1y), math.sqrt(self.d2y), self.ky)
        return self.p_min + (self.p_max - self.p_min) * share


def rise(
    beyond: Floats, below: Floats | float, above: Floats | float, ky: float = math.inf
) -> Floats:
    """The share of the way from p_min to p_max, at `beyond` MW past the knee.

    `below` and `above` are the widths √(D₁·y) and √(D₂·y). All three broadcast.
    """
    from scipy.special import erfc, erfcx  # every block market imports this module

    cheap = beyond < 0
    z = np.abs(beyond) / (2 * np.where(cheap, below, above))
    tail = erfc(z)
    if ky < math.inf:
        # h·√(D·y) is the same on both sides. Unlike the paper's exp × erfc, erfcx cannot overflow.
        tail = tail - np.exp(-(np.minimum(z, 30) ** 2)) * erfcx(z + ky / below + ky / above)
    share: Floats = np.where(cheap, above * tail, below + above - below * tail) / (below + above)
    return share
