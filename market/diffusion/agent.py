"""Turns a fitted curve into the source code of an agent for the block auction."""

import numpy as np

from market.blocks.offers import MAX_STEPS
from market.code import AgentCode
from market.diffusion.fit import Fit
from market.errors import InputError

_EVEN_STEPS = 10

_SOURCE = '''\
"""Offers a curve that Gridbid fitted to a seller's offers, scaled to the seat that it holds."""

CURVE = {name!r}

# A curve with a knee runs from the seat's lowest cost to the price cap. One with none runs to the
# seat's highest cost. Nothing is offered below cost.
HAS_KNEE = {has_knee}

# Where each step ends, as a share of capacity, and its price, as a share of that range.
STEPS = [
{steps}
]


def offer(view):
    capacity = sum(block.mw for block in view.blocks)
    lowest = view.blocks[0].cost
    highest = view.price_cap if HAS_KNEE else view.blocks[-1].cost
    steps, start = [], 0
    for end, level in STEPS:
        price = max(lowest + level * (highest - lowest), cost_at(view.blocks, end * capacity))
        steps.append(((end - start) * capacity, price))
        start = end
    return steps


def cost_at(blocks, mw):
    for block in blocks:
        mw -= block.mw
        if mw < 1e-6:
            break
    return block.cost
'''


def curve_agent(fit: Fit, name: str | None = None) -> AgentCode:
    """An agent whose knee lies at the same share of its capacity as the curve's."""
    if fit.line is None:
        raise InputError(f'"{fit.name}" has too few points to be fitted, so it gives no agent')
    ends = np.arange(1, _EVEN_STEPS + 1) / _EVEN_STEPS
    if fit.q_b is not None:
        steep = np.linspace(fit.q_b / fit.q_c, 1, MAX_STEPS - _EVEN_STEPS + 1)
        ends = np.concatenate([ends, steep])
    # Rounded down, so that the step which ends at the knee is still on its cheap side.
    ends = np.unique(np.floor(ends * 1e4 + 1e-9) / 1e4)
    ends = ends[ends > 0]
    prices = fit.line.price(np.nextafter(ends * fit.q_c, 0))
    levels = (prices - prices[0]) / (np.ptp(prices) or 1)
    steps = "\n".join(
        f"    ({end:.4f}, {level:.4f})," for end, level in zip(ends, levels, strict=True)
    )
    source = _SOURCE.format(name=fit.name, has_knee=fit.q_b is not None, steps=steps)
    return AgentCode.from_source(name or fit.name, source)
