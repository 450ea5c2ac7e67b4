"""Gives each game its own random numbers, so that it plays the same alone or in a batch."""

import random
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

METHODS = [name for name in random.__all__ if hasattr(random.Random, name)]


class Chance:
    def __init__(self, seeds: Sequence[int], current_game: Callable[[], int]) -> None:
        self._next_seeds = [seed << 32 for seed in seeds]
        self._current_game = current_game
        entropy = self._entropy

        class Random(random.Random):
            def seed(self, a: Any = None, version: int = 2) -> None:
                super().seed(entropy() if a is None else a, version)

        self._generator_class = Random

    def _entropy(self, _bits: int = 0) -> int:
        """Stands in for the system's entropy wherever an agent gives no seed."""
        game = self._current_game()
        self._next_seeds[game] += 1
        return self._next_seeds[game]

    def generator(self) -> Any:
        """Serves as `random` for an agent that only draws from it, and is far cheaper."""
        return self._generator_class()

    def random_module(self) -> ModuleType:
        """A `random` for the current game alone."""
        generator = self._generator_class()
        module = ModuleType("random")
        vars(module).update({name: getattr(generator, name) for name in METHODS})
        vars(module).update(
            Random=self._generator_class,
            __all__=random.__all__,
            __getattr__=lambda name: getattr(random, name),
        )
        return module

    def seed_numpy(self) -> Callable[[Callable[[Any], Any]], Callable[[Any], Any]]:
        """Start NumPy's global generator for the current game.

        Returns a wrapper for `offer` that puts this generator back before each call.
        """
        import numpy.random as numpy_random

        vars(numpy_random.bit_generator)["randbits"] = self._entropy
        generator = numpy_random.MT19937()
        use = vars(numpy_random)["set_bit_generator"]
        use(generator)

        def wrap(offer: Callable[[Any], Any]) -> Callable[[Any], Any]:
            def with_own_generator(view: Any) -> Any:
                use(generator)
                return offer(view)

            return with_own_generator

        return wrap
