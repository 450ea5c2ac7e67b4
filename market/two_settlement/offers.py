"""What a seat may offer. Encoded, it is the values of `KEYS`; a buyer's last is 0."""

import reprlib
from typing import Any

import numpy as np

from market.arrays import Floats
from market.errors import OfferError

KEYS = ("mw", "price", "real_time_price")
MW, PRICE, REAL_TIME_PRICE = range(len(KEYS))

_TICKS_A_UNIT = np.array([1000, 100, 100])


def keys_of(role: str) -> tuple[str, ...]:
    return KEYS if role == "seller" else KEYS[:REAL_TIME_PRICE]


def to_ticks(encoded: Floats) -> Floats:
    """Whole kW and whole cents. Adding 0 turns −0 into 0."""
    rounded: Floats = np.rint(encoded * _TICKS_A_UNIT) / _TICKS_A_UNIT + 0.0
    return rounded


def encode(offer: Any, role: str, most_mw: float, cap: float) -> Floats:
    keys = keys_of(role)
    if not isinstance(offer, dict) or offer.keys() != set(keys):
        raise OfferError(
            f"a {role}'s offer is a dict with the keys {', '.join(keys)}, not {reprlib.repr(offer)}"
        )
    encoded, wrong = np.zeros(len(KEYS)), {}
    for at, key in enumerate(keys):
        value, most = offer[key], most_mw if at == MW else cap
        slack = 0.499 / float(_TICKS_A_UNIT[at])
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if is_number and -slack <= value <= most + slack:
            encoded[at] = value
        else:
            wrong[at] = f"should be a number from 0 to {most:.10g}, not {reprlib.repr(value)}"
    if wrong:
        raise OfferError(f"'{keys[min(wrong)]}' {wrong[min(wrong)]}", wrong)
    return to_ticks(encoded)


def decode(encoded: Floats, role: str) -> dict[str, float]:
    return dict(zip(keys_of(role), to_ticks(encoded).tolist(), strict=False))
