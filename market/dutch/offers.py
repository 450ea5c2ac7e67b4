"""What a seat may offer, and how an offer is laid out for clearing.

An encoded offer holds 24 numbers for each hourly key, then `minimum` and `overbook`. NaN is None.
An offer does not depend on how trading stands, so a seat's last one can always stand again.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from market.arrays import Floats
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.curves import HOURS
from market.dutch.parts import MAX_OVERBOOK
from market.dutch.trading import NO_PRICE, Order
from market.errors import OfferError
from market.load import MAX_MW

HOURLY_KEYS = ("reserve", "price", "step", "mw")
RESERVE, PRICE, STEP, MW = (slice(at * HOURS, (at + 1) * HOURS) for at in range(4))
MINIMUM, OVERBOOK = 4 * HOURS, 4 * HOURS + 1
WIDTH = OVERBOOK + 1

_PLACES = {
    "reserve": RESERVE,
    "price": PRICE,
    "step": STEP,
    "mw": MW,
    "minimum": slice(MINIMUM, MINIMUM + 1),
    "overbook": slice(OVERBOOK, WIDTH),
}
#: Ticks to a unit, for each number of an encoded offer.
_TICKS = np.array([CENTS_PER_DOLLAR] * 3 * HOURS + [KW_PER_MW] * (HOURS + 1) + [100])
_NO_LIMIT = 2**52
_UNUSED_BY = {True: ("overbook",), False: ("price", "step")}


def encode(offer: Any, auctions: bool, cap: float) -> Floats:
    """`OfferError.fields` is keyed by place in the encoded offer."""
    if not isinstance(offer, Mapping):
        raise OfferError(f"an offer is a dict such as {{'reserve': 40}}, not {_show(offer)}")
    if unknown := [key for key in offer if key not in _PLACES]:
        raise OfferError(f"unknown key {_show(unknown[0])}; the keys are {', '.join(_PLACES)}")
    for key in ("reserve", "price") if auctions else ("reserve",):
        if key not in offer:
            who = "runs auctions" if auctions else "bids"
            raise OfferError(f"this seat {who}, so its offer needs '{key}'")
    encoded = np.full(WIDTH, np.nan)
    wrong: dict[int, tuple[str, str]] = {}
    for key, given in offer.items():
        highest = {"mw": MAX_MW, "minimum": MAX_MW, "overbook": MAX_OVERBOOK}.get(key, cap)
        values = _spread(key, given)
        for at, value in enumerate(values):
            if not _is_within(value, highest):
                where = f"{key} of hour {at}" if values is given else key
                cause = f"should be a number from 0 to {highest:,.10g}, not {_show(value)}"
                wrong[_PLACES[key].start + at] = where, cause
        if not wrong and key not in _UNUSED_BY[auctions]:
            encoded[_PLACES[key]] = np.array(values, dtype=float)
    if wrong:
        fields = {at: cause for at, (_, cause) in wrong.items()}
        raise OfferError(" ".join(next(iter(wrong.values()))), fields)
    rounded: Floats = _to_ticks(encoded) / _TICKS
    return rounded


def decode(encoded: Floats, auctions: bool) -> dict[str, Any]:
    """A key that is the same in every hour is given once."""
    cells = [None if cell != cell else cell for cell in (_to_ticks(encoded) / _TICKS).tolist()]
    offer = {}
    for key, place in _PLACES.items():
        values = cells[place]
        value = values[0] if len(set(values)) == 1 else values
        if key not in _UNUSED_BY[auctions] and (value is not None or key in ("reserve", "price")):
            offer[key] = value
    return offer


def orders(encoded: Floats, minimums: Sequence[int]) -> list[Order]:
    """An order for each seat's row. A seat may raise its minimum, but not lower it."""
    blanks = np.zeros(WIDTH)
    blanks[RESERVE], blanks[PRICE], blanks[MW] = NO_PRICE, NO_PRICE, _NO_LIMIT
    rows = np.where(np.isnan(encoded), blanks, _to_ticks(encoded)).astype(np.int64).tolist()
    return [
        Order(
            seat,
            row[RESERVE],
            row[PRICE],
            row[STEP],
            row[MW],
            max(row[MINIMUM], minimums[seat]),
            row[OVERBOOK] / _TICKS.item(OVERBOOK),
        )
        for seat, row in enumerate(rows)
    ]


def _to_ticks(encoded: Floats) -> Floats:
    # Adding zero turns −0 into 0.
    ticks: Floats = np.rint(encoded * _TICKS) + 0.0
    return ticks


def _spread(key: str, given: Any) -> Sequence[Any]:
    if key not in HOURLY_KEYS:
        return [given]
    if not isinstance(given, list | tuple):
        return [given] * HOURS
    if len(given) != HOURS:
        raise OfferError(f"{key} has {len(given)} values; give one for all hours, or {HOURS}")
    return given


def _is_within(value: Any, highest: float) -> bool:
    """A value may be out by less than half of the smallest tick, since it is rounded."""
    if value is None:
        return True
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return is_number and -0.00049 <= value <= highest + 0.00049


def _show(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:59] + "…"
