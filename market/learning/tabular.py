"""Q-learning and SARSA (Sutton and Barto, Reinforcement Learning, chapter 6)."""

import numpy as np

from market.arrays import Floats, Ints, Keys
from market.draws import fractions
from market.learning.rules import LearningRules
from market.learning.tables import DenseTable, SparseTable

#: The most states × actions for which each row gets a whole table.
MOST_DENSE_CELLS = 2048


class TabularLearners:
    """One independent learner for each of `keys`, which come from `Draws.seat_keys`.

    States and actions are numbers from 0. A row depends on nothing but its key and what it is
    told, so it plays the same alone as in a batch.
    """

    def __init__(self, rules: LearningRules, keys: Keys, states: int, actions: int) -> None:
        self._rules = rules
        self._keys = keys
        self._actions = actions
        self._turn = 0
        self._last: tuple[Ints, Ints] | None = None
        self.table = (
            DenseTable(len(keys), states, actions)
            if states * actions <= MOST_DENSE_CELLS
            else SparseTable(len(keys), actions)
        )

    def step(self, states: Ints, rewards: Floats) -> Ints:
        """Learn from the rewards of the last actions, which led to `states`, and choose the next.

        The rewards of the first call are ignored.
        """
        if self._rules.method == "sarsa":
            actions = self._choose(states)
            self._learn(rewards, self.table.value(states, actions))
        else:
            self._learn(rewards, self.table.best_value(states))
            actions = self._choose(states)
        self._last = states.copy(), actions.copy()
        self._turn += 1
        return actions

    def _learn(self, rewards: Floats, later: Floats) -> None:
        if self._last is not None:
            rules = self._rules
            targets = rewards + rules.gamma * later
            self.table.move(*self._last, targets, rules.alpha, rules.average_first)

    def _choose(self, states: Ints) -> Ints:
        luck = fractions(self._keys, 2 * self._turn)
        if self._rules.choice == "boltzmann":
            return self.table.draw(states, luck, self._rules.temperature_at(self._turn))
        exploring = fractions(self._keys, 2 * self._turn + 1) < self._rules.epsilon
        at_random = (luck * self._actions).astype(np.int64)
        return np.where(exploring, at_random, self.table.draw(states, luck, 0))
