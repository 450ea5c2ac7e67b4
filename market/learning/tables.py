"""Action values for many independent learners, a row each. An action not yet tried is worth 0.

Each method takes one state a row. `luck` is one draw a row, from 0 up to 1.
"""

from bisect import bisect_right, insort
from collections import defaultdict

import numpy as np

from market.arrays import Floats, Ints


class DenseTable:
    """Every value in one array, so that all rows move at once."""

    def __init__(self, rows: int, states: int, actions: int) -> None:
        self._rows = np.arange(rows)
        self._values = np.zeros((rows, states, actions))
        self._tries = np.zeros((rows, states, actions), np.int32)

    def value(self, states: Ints, actions: Ints) -> Floats:
        return self._values[self._rows, states, actions]

    def best_value(self, states: Ints) -> Floats:
        best: Floats = self._values[self._rows, states].max(axis=1)
        return best

    def draw(self, states: Ints, luck: Floats, temperature: float) -> Ints:
        """An action with odds of exp(value ÷ temperature); at 0, any of the best."""
        values = self._values[self._rows, states]
        gaps = values - values.max(axis=1, keepdims=True)
        reach = _odds(gaps, temperature).cumsum(axis=1)
        actions: Ints = (reach <= luck[:, None] * reach[:, -1:]).sum(axis=1)
        return actions

    def move(self, states: Ints, actions: Ints, targets: Floats, rate: float, mean: bool) -> None:
        """Move values toward `targets` by `rate` or, with `mean`, by 1 ÷ tries if that is more."""
        cells = self._rows, states, actions
        self._tries[cells] += 1
        rates = np.maximum(rate, mean / self._tries[cells])
        self._values[cells] += rates * (targets - self._values[cells])


class _Tried:
    """The actions that one row has tried in one state."""

    def __init__(self) -> None:
        #: By action: its place in `actions`, `tries` and `values`.
        self.places: dict[int, int] = {}
        self.actions: list[int] = []
        self.tries: list[int] = []
        self.values: Floats = np.zeros(0)
        self._ordered: list[int] = []

    def place(self, action: int) -> int:
        if action not in self.places:
            self.places[action] = len(self.actions)
            self.actions.append(action)
            self.tries.append(0)
            self.values = np.append(self.values, 0.0)
            insort(self._ordered, action)
        return self.places[action]

    def best_value(self, actions: int) -> float:
        if not self.actions:
            return 0.0
        best = float(self.values[self.values.argmax()])
        return best if len(self.actions) == actions else max(best, 0.0)

    def draw(self, actions: int, luck: float, temperature: float) -> int:
        best, untried = self.best_value(actions), actions - len(self.actions)
        if not temperature and best:
            ties = (self.values == best).nonzero()[0]
            return self.actions[int(ties[int(luck * len(ties))])]
        # The untried actions all have the same odds, so they count as one lot, the last.
        odds = _odds(np.append(self.values - best, min(-best, 0)), temperature)
        each = odds[-1]
        odds[-1] *= untried
        reach = odds.cumsum()
        point = luck * reach[-1]
        place = int(reach.searchsorted(point, side="right"))
        if place < len(self.actions):
            return self.actions[place]
        return self._untried(min(int((reach[-1] - point) / each), untried - 1))

    def _untried(self, rank: int) -> int:
        ordered = self._ordered
        return rank + bisect_right(range(len(ordered)), rank, key=lambda at: ordered[at] - at)


class SparseTable:
    """Only the values of actions that were tried, so that there may be billions of actions."""

    def __init__(self, rows: int, actions: int) -> None:
        self._actions = actions
        self._rows: list[dict[int, _Tried]] = [defaultdict(_Tried) for _ in range(rows)]

    def value(self, states: Ints, actions: Ints) -> Floats:
        pairs = zip(self._at(states), actions.tolist(), strict=True)
        return np.array([t.values[t.places[a]] if a in t.places else 0.0 for t, a in pairs])

    def best_value(self, states: Ints) -> Floats:
        return np.array([tried.best_value(self._actions) for tried in self._at(states)])

    def draw(self, states: Ints, luck: Floats, temperature: float) -> Ints:
        pairs = zip(self._at(states), luck.tolist(), strict=True)
        return np.array([tried.draw(self._actions, one, temperature) for tried, one in pairs])

    def move(self, states: Ints, actions: Ints, targets: Floats, rate: float, mean: bool) -> None:
        moves = zip(self._at(states), actions.tolist(), targets.tolist(), strict=True)
        for tried, action, target in moves:
            at = tried.place(action)
            tried.tries[at] += 1
            tried.values[at] += max(rate, mean / tried.tries[at]) * (target - tried.values[at])

    def _at(self, states: Ints) -> list[_Tried]:
        return [row[state] for row, state in zip(self._rows, states.tolist(), strict=True)]


def _odds(gaps: Floats, temperature: float) -> Floats:
    """From how far each value lies below the best, which keeps `exp` from overflowing."""
    odds: Floats = np.exp(gaps / temperature) if temperature else (gaps == 0).astype(float)
    return odds
