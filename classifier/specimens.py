"""Generated agents of known type, for calibrating and testing the classifier and for studies.

They are real source code and play in the sandbox. The two families share no logic, so that a
confidence fitted on one can be checked on the other.
"""

from dataclasses import dataclass
from random import Random

from classifier.scenarios import TYPES
from market.code import AgentCode

_PERTURBED = """
import random

def offer(view):
    if view.period <= RANDOM_START or random.random() < SLIPS:
        return [random.uniform(block.cost, view.price_cap) for block in view.blocks]
    share, capacity, j = view.forecast / view.sellers, 0, 0
    for block in view.blocks:
        j += 1
        capacity += block.mw
        if capacity >= share:
            break
    first, last = SPECULATES
    high = None if WITHHOLDS else HIGH * view.price_cap
    return [
        min(block.cost * MARKUP, view.price_cap) if at < first else high if at <= last else None
        for at, block in enumerate(view.blocks, 1)
    ]
"""
_SPECULATES = {
    "MC": "99, 99",
    "WS": "j + 1, j + 1",
    "SS": "max(j, 2), max(j, 2)",
    "SS2": "max(j - 1, 2), max(j - 1, 2)",
    "SS3": "1, j",
}

_HUMANLIKE = """
import math
import random

high = HIGH
kind = KIND

def offer(view):
    global high, kind
    if view.history:
        high += STEP if view.history[-1].price >= high * view.price_cap - 0.01 else -STEP
        high = min(max(high, 0.8), 1)
    # Spells of a neighbouring style, which last a few periods.
    if random.random() < 0.25:
        kind = min(max(KIND + random.choice([-1, 1]), 0), 4) if random.random() < WANDER else KIND
    size = view.blocks[0].mw
    j = math.ceil(random.gauss(view.forecast, MISREAD) / view.sellers / size)
    j = min(max(j, 1), len(view.blocks))
    cheap = [len(view.blocks), j, max(j - 1, 1), max(j - 2, 1), 0][kind]
    steps = [(size, max(random.gauss(b.cost, JITTER), 0)) for b in view.blocks[:cheap]]
    dear = min(j if kind == 4 else 1, len(view.blocks) - cheap)
    steps.append((dear * size, high * view.price_cap))
    return [(mw, min(price, view.price_cap)) for mw, price in steps]
"""


@dataclass(frozen=True)
class Specimen:
    code: AgentCode
    label: str


def perturbed(count: int, seed: int, roughness: float = 1.0) -> list[Specimen]:
    """Standardized agents, each type in turn, with any mix of five flaws.

    The flaws are another high price (from $66 to $80 under the default cap), a markup of up to
    5%, random offers in up to 8% of periods, a random start of up to 20 periods, and withholding
    in place of the high price. `roughness` multiplies the three in the middle.
    """
    chance = Random(seed)

    def sometimes(most: float) -> float:
        return chance.uniform(0, most * roughness) if chance.random() < 0.5 else 0.0

    specimens = []
    for number in range(count):
        label = TYPES[number % len(TYPES)]
        source = _fill(
            _PERTURBED.replace("SPECULATES", _SPECULATES[label]),
            HIGH=chance.uniform(0.825, 1),
            MARKUP=1 + sometimes(0.05),
            SLIPS=sometimes(0.08),
            RANDOM_START=round(sometimes(20)),
            WITHHOLDS=chance.random() < 0.2,
        )
        specimens.append(Specimen(AgentCode.from_source(f"{label}-{number + 1}", source), label))
    return specimens


def cournot(label: str) -> AgentCode:
    """A standardized speculator that withholds the blocks it would price high."""
    template = _PERTURBED.replace("SPECULATES", _SPECULATES[label])
    source = _fill(template, HIGH=1, MARKUP=1, SLIPS=0, RANDOM_START=0, WITHHOLDS=True)
    return AgentCode.from_source(f"cournot-{label}", source)


def humanlike(count: int, seed: int, roughness: float = 1.0) -> list[Specimen]:
    """Agents that offer steps, misread the forecast, adapt their price and try other styles."""
    chance = Random(seed)
    specimens = []
    for number in range(count):
        kind = number % len(TYPES)
        source = _fill(
            _HUMANLIKE,
            KIND=kind,
            HIGH=chance.uniform(0.85, 1),
            STEP=chance.uniform(0, 0.01),
            WANDER=chance.uniform(0, 0.1 * roughness),
            MISREAD=chance.uniform(0, 10 * roughness),
            JITTER=chance.uniform(0, roughness),
        )
        name = f"{TYPES[kind]}-like-{number + 1}"
        specimens.append(Specimen(AgentCode.from_source(name, source), TYPES[kind]))
    return specimens


def _fill(template: str, **traits: float) -> str:
    return "".join(f"{name} = {round(value, 4)}\n" for name, value in traits.items()) + template
