"""The weights of expected earnings (Oh et al., section 5)."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations_with_replacement
from math import comb, prod

from classifier.scenarios import TYPES

#: Rivals' types, from the least speculative up.
Mix = tuple[str, ...]


def mix_weights(others: Iterable[str], rivals: int = 5) -> dict[Mix, float]:
    """The chance of each mix, when `rivals` are drawn from entrants with the labels `others`."""
    entrants = Counter(others)
    groups = comb(entrants.total(), rivals)
    present = [name for name in TYPES if entrants[name]]
    ways = {
        mix: prod(comb(entrants[name], count) for name, count in Counter(mix).items())
        for mix in combinations_with_replacement(present, rivals)
    }
    return {mix: count / groups for mix, count in ways.items() if count}
