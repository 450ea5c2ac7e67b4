"""The block auction's one clearing rule, for a whole batch of games at once."""

from typing import NamedTuple

import numpy as np

from market.arrays import Flags, Floats, Ints, Keys, compiled
from market.auction import (
    CENTS_PER_DOLLAR,
    FIRST_REJECTED,
    KW_PER_MW,
    PAY_AS_BID,
    accept,
    margin_prices,
    queue_place,
)
from market.blocks.offers import MAX_STEPS
from market.blocks.rules import MAX_BLOCKS
from market.draws import scramble

RESULT_COLUMNS = {
    "earnings": "Revenue less fuel, standby, recall, interest and penalty, $",
    "price": "The market's price, $ a MWh",
    "dispatched": "The seller's output, recalled capacity included, MW",
    "load": "The actual load, MW; blank unless the rules reveal it",
    "offered": "Capacity that the seller offered, MW",
    "recalled": "Withheld capacity of the seller that was recalled, MW",
    "revenue": "Payment for the output, $",
    "fuel": "Fuel cost of the output, $",
    "standby": "Standby cost of the capacity offered, $",
    "recall": "Recall cost, $",
    "interest": "Interest, $",
    "penalty": "What is held back so that an agent's fault never pays, $",
}
TOTAL_COLUMNS = {
    "forecast": "Forecast load, MW",
    "load": "Actual load, MW",
    "price": "The price, $ a MWh; under pay-as-bid, the mean weighted by output",
    "offered": "Capacity offered by all sellers, MW",
    "recalled": "Withheld capacity that was recalled, MW",
    "unserved": "Load that could not be met, MW",
}
_RESULTS, _TOTALS = len(RESULT_COLUMNS), len(TOTAL_COLUMNS)

#: Each seat draws its ties from its own range of slots, whatever the others offer.
_SLOTS = max(MAX_BLOCKS, MAX_STEPS)
#: Empty offers pad the list to a multiple of this, which leaves no scalar tail to vector loops.
_LANES = 16
_DOLLAR = KW_PER_MW * CENTS_PER_DOLLAR


class Terms(NamedTuple):
    """The rules in the clearing's units. `kw` and `cost` are seats × blocks."""

    kw: Ints
    cost: Ints
    pricing: int
    cap: int
    standby: int
    recall: int
    interest: float
    reveal_load: bool


@compiled
def clear_batch(  # noqa: C901 - in one body, the scratch arrays need no reference counting
    terms: tuple[Ints, Ints, int, int, int, int, float, bool],
    forecast: Floats,
    load: Floats,
    tie_keys: Keys,
    period: int,
    offers: Floats,
    faulted: Flags,
) -> tuple[Floats, Floats]:
    """`terms` are `Terms` as a plain tuple, whose type Numba finds far sooner."""
    size, cost, pricing, cap, standby_cost, recall_cost, interest, reveal_load = terms
    games, (seats, blocks) = len(load), size.shape
    totals = np.empty((games, _TOTALS))
    results = np.empty((games, seats, _RESULTS))
    # The offers of all seats in one list; those of a seat run from first[seat].
    first = np.zeros(seats + 1, np.int64)
    kw = np.empty(seats * _SLOTS + _LANES, np.int64)
    cents, places, accepted = np.zeros_like(kw), np.zeros_like(kw), np.zeros_like(kw)
    # By seat and block.
    withheld = np.empty(seats * blocks, np.int64)
    recalled = np.empty_like(withheld)

    for game in range(games):
        tie_key = scramble(tie_keys[game], period)
        count = 0
        for seat in range(seats):
            steps = int(offers[game, seat, blocks])
            stepped = 0
            for step in range(steps):
                at = blocks + 1 + 2 * step
                kw[count] = np.rint(offers[game, seat, at] * KW_PER_MW)
                cents[count] = np.rint(offers[game, seat, at + 1] * CENTS_PER_DOLLAR)
                places[count] = queue_place(cents[count], tie_key, seat * _SLOTS + step)
                stepped += kw[count]
                count += 1
            for block in range(blocks):
                if steps:
                    covered = min(stepped, size[seat, block])
                    stepped -= covered
                else:
                    price = offers[game, seat, block]
                    covered = size[seat, block] * (price == price)
                    kw[count] = covered
                    cents[count] = np.rint((price if price == price else 0) * CENTS_PER_DOLLAR)
                    places[count] = queue_place(cents[count], tie_key, seat * _SLOTS + block)
                    count += 1
                withheld[seat * blocks + block] = size[seat, block] - covered
                recalled[seat * blocks + block] = 0
            first[seat + 1] = count

        while count % _LANES:
            kw[count] = 0
            count += 1

        demand = int(np.rint(load[game] * KW_PER_MW))
        bought = accept(places, kw, count, demand, accepted)
        last, rejected = margin_prices(cents, kw, accepted, count, cap)
        uniform = rejected if pricing == FIRST_REJECTED else last

        called = 0
        if bought < demand:
            for seat in range(seats):
                for block in range(blocks):
                    places[seat * blocks + block] = queue_place(
                        cost[seat, block], ~tie_key, seat * _SLOTS + block
                    )
            called = accept(places, withheld, seats * blocks, demand - bought, recalled)

        all_offered, all_revenue = 0, 0.0
        for seat in range(seats):
            offered, sold, bid_value = 0, 0, 0
            for offer in range(first[seat], first[seat + 1]):
                offered += kw[offer]
                sold += accepted[offer]
                bid_value += accepted[offer] * cents[offer]
            in_steps = offers[game, seat, blocks] > 0
            fuel, back, unplaced = 0, 0, sold
            for block in range(blocks):
                run = (
                    min(unplaced, size[seat, block]) if in_steps else accepted[first[seat] + block]
                )
                unplaced -= run
                back += recalled[seat * blocks + block]
                fuel += (run + recalled[seat * blocks + block]) * cost[seat, block]
            revenue = (bid_value if pricing == PAY_AS_BID else sold * uniform) + back * last
            standby, recall = offered * standby_cost, back * recall_cost
            margin = revenue - fuel - standby - recall
            penalty = max(margin, 0) if faulted[game, seat] else 0
            all_offered += offered
            all_revenue += revenue
            results[game, seat, 0] = (margin - penalty) / _DOLLAR - interest
            results[game, seat, 2] = (sold + back) / KW_PER_MW
            results[game, seat, 3] = load[game] if reveal_load else np.nan
            results[game, seat, 4] = offered / KW_PER_MW
            results[game, seat, 5] = back / KW_PER_MW
            results[game, seat, 6] = revenue / _DOLLAR
            results[game, seat, 7] = fuel / _DOLLAR
            results[game, seat, 8] = standby / _DOLLAR
            results[game, seat, 9] = recall / _DOLLAR
            results[game, seat, 10] = interest
            results[game, seat, 11] = penalty / _DOLLAR

        reported = uniform / CENTS_PER_DOLLAR
        if pricing == PAY_AS_BID and bought + called > 0:
            reported = all_revenue / (bought + called) / CENTS_PER_DOLLAR
        for seat in range(seats):
            results[game, seat, 1] = reported
        totals[game, 0] = forecast[game]
        totals[game, 1] = load[game]
        totals[game, 2] = reported
        totals[game, 3] = all_offered / KW_PER_MW
        totals[game, 4] = called / KW_PER_MW
        totals[game, 5] = (demand - bought - called) / KW_PER_MW
    return totals, results
