"""The uniform-price auction's two steps: who is accepted, and at what price.

Quantities are whole kW and prices whole cents, so that sums are exact.
"""

import numpy as np

from market.arrays import Ints, compiled
from market.draws import scramble

KW_PER_MW = 1000
CENTS_PER_DOLLAR = 100

#: The pricing rules, in the order of their codes.
PRICING = ("last-accepted", "first-rejected", "pay-as-bid")
LAST_ACCEPTED, FIRST_REJECTED, PAY_AS_BID = range(3)

_SLOT_BITS = 13
_LUCK_BITS = 26
#: The most that `queue_place` has bits for.
MAX_PRICE = 100_000

_NO_PRICE = np.iinfo(np.int64).max
_WORTH_SORTING = 96


@compiled
def queue_place(cents: int, tie_key: np.uint64, slot: int) -> int:
    """One number that orders offers by price, then by luck. `slot` (< 8192) makes it unique."""
    luck = np.int64(scramble(tie_key, slot) >> np.uint64(64 - _LUCK_BITS))
    return ((cents << _LUCK_BITS | luck) << _SLOT_BITS) | slot  # type: ignore[return-value]


@compiled
def accept(places: Ints, kw: Ints, count: int, demand: int, accepted: Ints) -> int:
    """Take the first `count` offers by place until `demand` is met. Returns the kW taken."""
    taken = 0
    if count > _WORTH_SORTING:
        for offer in np.argsort(places[:count]):
            accepted[offer] = min(kw[offer], demand - taken)
            taken += accepted[offer]
        return taken
    # Comparing all pairs has no branches and vectorises: for 30 offers it beats any sort.
    for offer in range(count):
        place = places[offer]
        ahead = 0
        for other in range(count):
            ahead += kw[other] & -np.int64(places[other] < place)
        accepted[offer] = min(kw[offer], max(demand - ahead, 0))
        taken += accepted[offer]
    return taken


@compiled
def margin_prices(cents: Ints, kw: Ints, accepted: Ints, count: int, cap: int) -> tuple[int, int]:
    """The prices of the last accepted offer and of the first that was wholly rejected."""
    last, rejected = -_NO_PRICE, _NO_PRICE
    for offer in range(count):
        taken = accepted[offer] > 0
        last = max(last, cents[offer] if taken else -_NO_PRICE)
        rejected = min(rejected, cents[offer] if kw[offer] > 0 and not taken else _NO_PRICE)
    if rejected == _NO_PRICE:
        rejected = cap
    # With no load, the price is that of the first kW.
    return (rejected if last == -_NO_PRICE else last), rejected
