"""Who plays whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations, cycle, islice

import numpy as np

from market.arrays import Ints, Keys, compiled
from market.draws import hash_words, scramble, scramble_each
from market.protocol import Market
from market.sellers import BuiltIn, Seller


@dataclass(frozen=True)
class Schedule:
    #: games × seats of indexes into the roster.
    lineups: Ints
    #: Each game's number, which keys its draws.
    numbers: Ints

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, games: Ints | slice) -> "Schedule":
        return Schedule(self.lineups[games], self.numbers[games])


class Roster:
    """The entrants in order of name, and after them the market's standardized agents."""

    def __init__(self, entrants: Sequence[Seller], market: Market) -> None:
        self.entrants = len(entrants)
        self.seats = market.seats
        self.sellers = sorted(entrants, key=lambda seller: (seller.name.casefold(), seller.name))
        self.standardized = {name: self.entrants + at for at, name in enumerate(market.strategies)}
        self.sellers += [BuiltIn(name, f"{name} (standardized)") for name in market.strategies]
        self._keys = np.array([hash_words(seller.name) for seller in self.sellers], np.uint64)

    def fillers(self, count: int) -> list[int]:
        """Who takes empty seats: the three least speculative, in turn."""
        return list(islice(cycle(list(self.standardized.values())[:3]), count))

    def filled(self, group: Sequence[int]) -> list[int]:
        return [*sorted(group), *self.fillers(self.seats - len(group))]

    def schedule(self, lineups: Ints, rounds: Ints | int = 0) -> Schedule:
        """Number games by who is in them, so that they keep their draws as others come and go."""
        keys = self._keys[lineups].sum(axis=1, dtype=np.uint64)
        mixed = scramble_each(keys, np.full(len(keys), rounds, np.int64))
        numbers = (mixed >> np.uint64(1)).astype(np.int64)
        # Seats may differ, so nobody may always get the first.
        turned = (np.arange(self.seats) + (numbers % self.seats)[:, None]) % self.seats
        return Schedule(np.take_along_axis(lineups, turned, axis=1), numbers)


def every_set(roster: Roster, members: Sequence[int]) -> Schedule:
    if len(members) <= roster.seats:
        return roster.schedule(np.array([roster.filled(members)]))
    sets = chain.from_iterable(combinations(sorted(members), roster.seats))
    return roster.schedule(np.fromiter(sets, np.int64).reshape(-1, roster.seats))


def balanced_sample(roster: Roster, games: int, seed: int) -> Schedule:
    key = np.array([hash_words(seed, "sample")], np.uint64)
    lineups = _fill_greedily(roster.entrants, roster.seats, games, key)
    # A set that comes up again plays with new draws.
    return roster.schedule(lineups, np.arange(1, games + 1))


def shuffled(items: Ints, *words: object) -> Ints:
    """An order that depends only on `words`, and not on the version of NumPy."""
    keys = np.full(len(items), hash_words(*words), np.uint64)
    return items[scramble_each(keys, np.arange(len(items))).argsort()]


@compiled
def _fill_greedily(entrants: int, seats: int, games: int, key: Keys) -> Ints:
    """Each seat goes to whoever has played least, then has met those seated least, then by lot."""
    lineups = np.empty((games, seats), np.int64)
    played = np.zeros(entrants, np.int64)
    met = np.zeros((entrants, entrants), np.int32)
    for game in range(games):
        lots = scramble(key[0], game)
        burden = played << 40
        for seat in range(seats):
            best, least = 0, np.iinfo(np.int64).max
            for entrant in range(entrants):
                lot = np.int64(scramble(lots, seat * entrants + entrant) >> np.uint64(52))
                if burden[entrant] + lot < least:
                    best, least = entrant, burden[entrant] + lot
            lineups[game, seat] = best
            played[best] += 1
            burden[best] = 1 << 62
            for entrant in range(entrants):
                burden[entrant] += np.int64(met[best, entrant]) << 12
            for other in lineups[game, :seat]:
                met[best, other] += 1
                met[other, best] += 1
    return lineups
