"""Random draws that are keyed, not sequential.

A draw depends only on the seed, its purpose, the game and a counter. So a game is the same alone
or in a batch, and nothing that one seat does can move another seat's draws. Stored games are
replayed from these draws: changing them changes results that users have kept.
"""

import hashlib
import secrets
from collections.abc import Sequence

import numpy as np

from market.arrays import Floats, Ints, Keys, compiled


def new_seed() -> int:
    """Too many bits for an agent to search, and few enough to be exact in JSON and Excel."""
    return secrets.randbits(48)


def hash_words(*words: object) -> int:
    """A 63-bit number that is the same for the same words on every machine."""
    text = "\0".join(map(str, words)).encode(errors="surrogatepass")
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest()) >> 1


@compiled
def scramble(key: np.uint64, counter: int) -> np.uint64:
    """Output number `counter` of the SplitMix64 generator that starts at `key`."""
    bits = key + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@compiled
def scramble_each(keys: Keys, counters: Ints) -> Keys:
    scrambled = np.empty_like(keys)
    for index in range(len(keys)):
        scrambled[index] = scramble(keys[index], counters[index])
    return scrambled


@compiled
def fraction(key: np.uint64, counter: int) -> float:
    """Uniform from 0 up to 1."""
    return float(scramble(key, counter) >> np.uint64(11)) * 2.0**-53


@compiled
def fractions(keys: Keys, counter: int) -> Floats:
    drawn = np.empty(len(keys))
    for index in range(len(keys)):
        drawn[index] = fraction(keys[index], counter)
    return drawn


class Draws:
    """The draws of a batch of games under one seed."""

    def __init__(self, seed: int, games: Sequence[int] | Ints) -> None:
        self.seed = seed
        self.games = np.array(games, dtype=np.int64)
        self._keys: dict[str, Keys] = {}

    def keys(self, purpose: str) -> Keys:
        """One key a game. The keys for one purpose tell nothing of those for another."""
        if purpose not in self._keys:
            root = np.full(len(self.games), hash_words(self.seed, purpose), dtype=np.uint64)
            self._keys[purpose] = scramble_each(root, self.games)
        return self._keys[purpose]

    def seat_keys(self, purpose: str, games: Ints, seats: Ints) -> Keys:
        """A key for each pair of a place in the batch and a seat."""
        return scramble_each(self.keys(purpose)[games], seats)

    def uniform(self, purpose: str, period: int, spread: float) -> Floats:
        """One draw a game, uniform on ± `spread`."""
        return (2 * fractions(self.keys(purpose), period) - 1) * spread
