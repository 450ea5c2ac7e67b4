"""Sharing a lot among bids that exceed it. Quantities are whole kW; bids are in arrival order."""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Shares(NamedTuple):
    awards: list[int]
    #: The places of the bids that got nothing, in the order in which they were shut out.
    excluded: list[int]


def pro_rata(lot: int, minimum: int, bids: Sequence[int], own_minimums: Sequence[int]) -> Shares:
    """Cut in proportion, lift to the minimum, then exclude the smallest and latest.

    A bidder whose share is below its own minimum withdraws, and the rest share again.
    """
    ranked = _largest_and_earliest(bids)
    withdrawn: list[int] = []
    while True:
        kept, crowded_out = ranked[: lot // minimum], ranked[lot // minimum :]
        awards = _divide(lot, minimum, bids, kept)
        short = next((at for at in reversed(kept) if awards[at] < own_minimums[at]), None)
        if short is None:
            return Shares(awards, withdrawn + crowded_out[::-1])
        withdrawn.append(short)
        ranked.remove(short)


def largest_first(
    lot: int, minimum: int, bids: Sequence[int], own_minimums: Sequence[int]
) -> Shares:
    awards, excluded = [0] * len(bids), []
    for at in _largest_and_earliest(bids):
        if (award := min(bids[at], lot)) >= max(minimum, own_minimums[at]):
            awards[at] = award
            lot -= award
        else:
            excluded.append(at)
    return Shares(awards, excluded[::-1])


COLLISION_RULES: dict[str, Callable[[int, int, Sequence[int], Sequence[int]], Shares]] = {
    "pro-rata": pro_rata,
    "largest-first": largest_first,
}


def _largest_and_earliest(bids: Sequence[int]) -> list[int]:
    return sorted(range(len(bids)), key=bids.__getitem__, reverse=True)


def _divide(lot: int, minimum: int, bids: Sequence[int], ranked: Sequence[int]) -> list[int]:
    awards = [0] * len(bids)
    sharing, total = list(ranked), sum(bids[at] for at in ranked)
    lot = min(lot, total)
    while sharing and bids[sharing[-1]] * lot < minimum * total:
        lifted = sharing.pop()
        awards[lifted] = minimum
        lot -= minimum
        total -= bids[lifted]
    for at in sharing:
        awards[at] = bids[at] * lot // total
    # The kW lost in rounding go to the largest remainders.
    spare = lot - sum(awards[at] for at in sharing)
    for at in sorted(sharing, key=lambda at: -(bids[at] * lot % total))[:spare]:
        awards[at] += 1
    return awards
