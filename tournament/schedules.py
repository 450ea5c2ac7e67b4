"""Who plays whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations, cycle, islice

import numpy as np

from market.arrays import Ints, Keys, compiled
from market.draws import hash_words, scramble, scramble_each
from market.protocol import Market
from market.sellers import BuiltIn, Seller
from tournament.plan import seats_of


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
    """The entrants in order of name, and after them the market's standardized agents.

    Entrants take the seats of one role. Standardized agents hold those of any other.
    """

    def __init__(self, entrants: Sequence[Seller], market: Market, role: str | None = None) -> None:
        self.entrants = len(entrants)
        self._open = seats_of(market, role)
        #: How many entrants play in one game.
        self.seats = len(self._open)
        self._rotates = not market.equal_seats
        self.sellers = sorted(entrants, key=lambda seller: (seller.name.casefold(), seller.name))
        names = market.standardized
        self.standardized = {name: self.entrants + at for at, name in enumerate(names)}
        self.sellers += [BuiltIn(name, f"{name} (standardized)") for name in names]
        self._others = self.fillers(market.seats)
        self._keys = np.array([hash_words(seller.name) for seller in self.sellers], np.uint64)

    def fillers(self, count: int) -> list[int]:
        """Who takes empty seats: the first three standardized agents, in turn."""
        return list(islice(cycle(list(self.standardized.values())[:3]), count))

    def filled(self, group: Sequence[int]) -> list[int]:
        return [*sorted(group), *self.fillers(self.seats - len(group))]

    def schedule(self, groups: Ints, rounds: Ints | int = 0) -> Schedule:
        """Number games by who is in them, so that they keep their draws as others come and go.

        Where seats differ, each group plays once in every rotation, under the same draws.
        """
        keys = self._keys[groups].sum(axis=1, dtype=np.uint64)
        mixed = scramble_each(keys, np.full(len(keys), rounds, np.int64))
        numbers = (mixed >> np.uint64(1)).astype(np.int64)
        if self._rotates:
            turns = [np.roll(groups, turn, axis=1) for turn in range(self.seats)]
            groups = np.stack(turns, axis=1).reshape(-1, self.seats)
            numbers = numbers.repeat(self.seats)
        lineups = np.tile(self._others, (len(groups), 1))
        lineups[:, self._open] = groups
        return Schedule(lineups, numbers)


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
