"""What a company may offer, and how an offer is laid out for clearing.

An offer is a price or None for each block, which stands all day, or one such list for each hour.
Encoded, with NaN for None, it holds the day's prices and, where the rules allow hourly offers,
a 1 if this is one and then each hour's prices. Each list is as long as the largest company's.
"""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from market.arrays import Floats
from market.auction import CENTS_PER_DOLLAR
from market.errors import OfferError
from market.portfolio.rules import HOURS

#: Prices are rounded, so they may be out by this much.
ROUNDING = 0.00499


def is_hourly(offer: Any) -> bool:
    return len(offer) > 0 and all(isinstance(item, list | tuple) for item in offer)


@dataclass(frozen=True)
class OfferLayout:
    most_blocks: int
    hourly: bool
    cap: float

    @property
    def width(self) -> int:
        return self.most_blocks + self.hourly * (1 + HOURS * self.most_blocks)

    def all_day(self, prices: Floats) -> Floats:
        """Encode rows of prices that are known to be valid."""
        encoded = np.zeros((len(prices), self.width))
        encoded[:, : self.most_blocks] = prices
        return encoded

    def encode(self, offer: Any, blocks: int) -> Floats:
        if not isinstance(offer, list | tuple):
            raise OfferError(
                f"an offer is a list with a price or None for each of your {blocks} blocks, "
                f"not {reprlib.repr(offer)}"
            )
        encoded = np.zeros(self.width)
        if not is_hourly(offer):
            encoded[:blocks] = self._read(offer, blocks, "")
        elif not self.hourly:
            raise OfferError("these rules take one price a block for the whole day, not lists")
        elif len(offer) != HOURS:
            raise OfferError(
                f"an offer by the hour has {HOURS} lists of prices, one an hour, not {len(offer)}"
            )
        else:
            encoded[self.most_blocks] = 1
            self._hours(encoded)[:, :blocks] = [
                self._read(prices, blocks, f"hour {hour}: ") for hour, prices in enumerate(offer, 1)
            ]
        return _to_cents(encoded)

    def decode(self, encoded: Floats, blocks: int) -> list[Any]:
        if self.hourly and encoded[self.most_blocks]:
            return [_plain(prices[:blocks]) for prices in self._hours(encoded)]
        return _plain(encoded[:blocks])

    def _hours(self, encoded: Floats) -> Floats:
        return encoded[self.most_blocks + 1 :].reshape(HOURS, -1)

    def _read(self, prices: Any, blocks: int, when: str) -> list[float]:
        if len(prices) != blocks:
            raise OfferError(
                f"{when}there are {len(prices)} prices for {blocks} blocks; None withholds a block"
            )
        low, high = -ROUNDING, self.cap + ROUNDING
        wrong = {
            at: f"the price should be a number from 0 to {self.cap:g}, not {reprlib.repr(price)}"
            for at, price in enumerate(prices)
            if price is not None and not (_is_number(price) and low <= price <= high)
        }
        if wrong:
            raise OfferError(f"{when}block {min(wrong) + 1}: {wrong[min(wrong)]}", wrong)
        return [math.nan if price is None else price for price in prices]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _to_cents(prices: Floats) -> Floats:
    # Adding 0 turns −0 into 0.
    return np.rint(prices * CENTS_PER_DOLLAR) / CENTS_PER_DOLLAR + 0.0


def _plain(prices: Floats) -> list[float | None]:
    return [None if math.isnan(price) else price for price in _to_cents(prices).tolist()]
