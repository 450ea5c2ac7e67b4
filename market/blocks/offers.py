"""What a seller may offer, and how an offer is laid out for clearing.

An encoded offer holds a price for each block (NaN to withhold), the number of steps, and then
the MW and price of each step, cheapest first. Where there are steps, the block prices are unused.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from market.arrays import Floats
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.blocks.rules import Block
from market.errors import OfferError

MAX_STEPS = 20

#: A price may be out by less than half a cent, since it is rounded.
PRICE_SLACK = 0.00499


def offer_width(blocks: int) -> int:
    return blocks + 1 + 2 * MAX_STEPS


def encode(offer: Any, blocks: Sequence[Block], cap: float) -> Floats:
    if not isinstance(offer, list | tuple):
        raise OfferError(
            f"an offer is a list with a price or None for each of the {len(blocks)} blocks, "
            f"not {_show(offer)}"
        )
    encoded = np.zeros(offer_width(len(blocks)))
    if all(isinstance(item, list | tuple) for item in offer):
        steps = _read_steps(offer, sum(block.mw for block in blocks), cap)
        after = len(blocks) + 1
        encoded[: len(blocks)] = np.nan
        encoded[len(blocks)] = len(steps)
        encoded[after : after + 2 * len(steps)] = [number for step in steps for number in step]
    else:
        encoded[: len(blocks)] = _read_prices(offer, len(blocks), cap)
    return encoded


def decode(encoded: Floats, blocks: int) -> list[Any]:
    cells: list[float] = encoded.tolist()
    if steps := int(cells[blocks]):
        return [cells[at : at + 2] for at in range(blocks + 1, blocks + 1 + 2 * steps, 2)]
    return [None if math.isnan(price) else _to_cent(price) for price in cells[:blocks]]


def curve(offer: Sequence[Any], blocks: Sequence[Block]) -> list[tuple[float, float]]:
    if all(isinstance(item, list | tuple) for item in offer):
        steps = [(mw, price) for mw, price in offer]
    else:
        steps = [(b.mw, price) for b, price in zip(blocks, offer, strict=True) if price is not None]
    return sorted(steps, key=lambda step: step[1])


def _read_prices(offer: Sequence[Any], blocks: int, cap: float) -> list[float]:
    if len(offer) != blocks:
        raise OfferError(
            f"the offer has {len(offer)} prices for {blocks} blocks; use None to withhold a block"
        )
    _refuse("block", [None if price is None else _wrong_price(price, cap) for price in offer])
    return [math.nan if price is None else _to_cent(price) for price in offer]


def _read_steps(offer: Sequence[Any], capacity: float, cap: float) -> list[tuple[float, float]]:
    if len(offer) > MAX_STEPS:
        raise OfferError(f"the offer has {len(offer)} steps, and the most is {MAX_STEPS}")
    _refuse("step", [_wrong_step(step, cap) for step in offer])
    total = sum(mw for mw, _ in offer)
    if total > capacity + 0.5 / KW_PER_MW:
        raise OfferError(
            f"the steps add up to {total:g} MW, more than the capacity of {capacity:g} MW"
        )
    steps = []
    room = round(capacity * KW_PER_MW)
    for mw, price in sorted(offer, key=lambda step: step[1]):
        # Rounding must not take steps that fit, such as three thirds, past the capacity.
        if kw := min(round(mw * KW_PER_MW), room):
            steps.append((kw / KW_PER_MW, _to_cent(price)))
            room -= kw
    return steps


def _wrong_step(step: Sequence[Any], cap: float) -> str | None:
    if len(step) != 2:
        return f"a step is (mw, price), not {_show(step)}"
    if not _is_number(step[0]) or not -0.5 / KW_PER_MW <= step[0] < 1e12:
        return f"the MW should be a number from 0 up, not {_show(step[0])}"
    return _wrong_price(step[1], cap)


def _wrong_price(price: Any, cap: float) -> str | None:
    if not _is_number(price):
        return f"the price should be a number, not {_show(price)}"
    if not -PRICE_SLACK <= price <= cap + PRICE_SLACK:
        return f"the price should be from 0 to {cap:g}, not {_show(price)}"
    return None


def _refuse(item: str, causes: Sequence[str | None]) -> None:
    if fields := {at: cause for at, cause in enumerate(causes) if cause}:
        at, cause = next(iter(fields.items()))
        raise OfferError(f"{item} {at + 1}: {cause}", fields)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value == value


def _to_cent(price: float) -> float:
    return round(price * CENTS_PER_DOLLAR) / CENTS_PER_DOLLAR


def _show(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:59] + "…"
