"""Offer curves drawn from the model, whose true parameters are known."""

import math

import numpy as np

from market.diffusion.curve import Curve
from market.diffusion.reader import OfferCurve

#: The least and the most of the knee and of the two widths, as shares of capacity.
_SHAPES = (0.5, 0.08, 0.015), (0.85, 0.3, 0.06)


def generate(
    capacity: float, seed: int, *, points: int = 40, noise: float = 0.005, boundary: bool = False
) -> tuple[OfferCurve, Curve]:
    """Evenly spaced points and their curve. `noise` is a share of the range of prices."""
    chance = np.random.default_rng(seed)
    knee, below, above = (capacity * chance.uniform(*_SHAPES)).tolist()
    p_min, p_max = chance.uniform([5, 70], [30, 300])
    ky = above * chance.uniform(0.2, 2) if boundary else math.inf
    truth = Curve(float(p_min), float(p_max), float(knee), below**2, above**2, ky)
    mw = np.linspace(0, capacity, points + 1)[1:]
    prices = (truth.price(mw) + chance.normal(0, noise * (p_max - p_min), points)).round(2)
    name = f"{capacity:,g} MW, knee at {knee:,.1f}"
    return OfferCurve(name, tuple(mw.tolist()), tuple(prices.tolist())), truth
