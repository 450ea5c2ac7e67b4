"""What a seller may offer: a markup on its marginal cost, and dollars on its reserve costs."""

from typing import Any

import numpy as np

from market.arrays import Floats
from market.errors import OfferError
from market.nodal.rules import NodalRules
from market.text import one_line

#: Each part of an offer, and the decimals that it is rounded to.
PARTS = {"markup": 4, "reserve": 2}

_FORMS = "an offer is a markup such as 0.08, or {'markup': 0.08, 'reserve': 2}"


def encode(offer: Any, rules: NodalRules) -> Floats:
    if _is_number(offer):
        offer = {"markup": offer}
    if not isinstance(offer, dict) or "markup" not in offer or offer.keys() - PARTS.keys():
        raise OfferError(f"{_FORMS}, not {one_line(repr(offer), 60)}")
    encoded, causes = np.zeros(len(PARTS)), {}
    for at, (name, most) in enumerate(zip(PARTS, highest(rules), strict=True)):
        value, slack = offer.get(name, 0), 0.499 * 10 ** -PARTS[name]
        if _is_number(value) and -slack <= value <= most + slack:
            encoded[at] = min(abs(round(value, PARTS[name])), most)
        else:
            shown = one_line(repr(value), 40)
            causes[at] = f"'{name}' should be a number from 0 to {most:g}, not {shown}"
    if causes:
        raise OfferError("; ".join(causes.values()), causes)
    return encoded


def decode(encoded: Floats) -> dict[str, float]:
    return dict(zip(PARTS, encoded.tolist(), strict=True))


def highest(rules: NodalRules) -> tuple[float, float]:
    return rules.max_markup, rules.max_reserve_markup


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
