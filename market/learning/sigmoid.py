"""Two-phase learning: bid at random, then follow the signs of a least-squares fit of reward.

Every array has a row for each parameter and a column for each learner.
"""

import numpy as np

from market.arrays import Floats, Keys
from market.draws import fractions

#: Keeps a fit solvable while it has fewer observations than parameters.
_RIDGE = 1e-9


class RunningFit:
    """Least squares of reward on the parameters, from running means and sums of products."""

    def __init__(self, parameters: int, learners: int) -> None:
        self._count = 0
        # The reward comes last in both.
        self._means = np.zeros((parameters + 1, learners))
        self._products = np.zeros((parameters, parameters + 1, learners))

    def add(self, parameters: Floats, rewards: Floats) -> None:
        self._count += 1
        gaps = np.vstack([parameters, rewards]) - self._means
        self._means += gaps / self._count
        self._products += gaps[:-1, None] * (gaps * (1 - 1 / self._count))

    def slopes(self) -> Floats:
        # Elimination over all learners at once is far quicker than a LAPACK call for each.
        system = self._products.copy()
        for at, row in enumerate(system):
            row[at + 1 :] /= row[at] + _RIDGE
            for other in (*system[:at], *system[at + 1 :]):
                other[at + 1 :] -= other[at] * row[at + 1 :]
        return system[:, -1]

    def predict(self, parameters: Floats) -> Floats:
        gain = (self.slopes() * (parameters - self._means[:-1])).sum(axis=0)
        predicted: Floats = self._means[-1] + gain
        return predicted


class RandomBidders:
    """Draw each parameter afresh in every period. `ranges` has a (low, high) row for each."""

    def __init__(self, ranges: Floats, keys: Keys) -> None:
        self._floor, self._ceiling = ranges[:, :1], ranges[:, 1:]
        self._keys = keys
        self._period = 0

    def step(self, rewards: Floats) -> Floats:
        """The next period's parameters, given the rewards of the last."""
        self._period += 1
        count = len(self._floor)
        luck = np.array([fractions(self._keys, self._period * count + at) for at in range(count)])
        drawn: Floats = self._floor + luck * (self._ceiling - self._floor)
        return drawn


class SigmoidLearners(RandomBidders):
    def __init__(self, ranges: Floats, keys: Keys, random_periods: int) -> None:
        super().__init__(ranges, keys)
        self._random_periods = random_periods
        self._fit = RunningFit(len(ranges), len(keys))
        blank = np.zeros((len(ranges), len(keys)))
        #: The mean of the random bids: where the search starts, and starts again after a loss.
        self._home = blank
        self._bid = self._centre = self._lower = self._upper = self._signs = blank
        self._reach = np.zeros(len(keys))

    def step(self, rewards: Floats) -> Floats:
        if self._period:
            self._fit.add(self._bid, rewards)
        if self._period < self._random_periods:
            self._bid = super().step(rewards)
            self._home = self._home + self._bid / self._random_periods
            return self._bid
        self._bound(rewards if self._period > self._random_periods else np.zeros_like(rewards))
        self._period += 1
        self._signs = np.sign(self._fit.slopes())
        room = np.minimum(self._upper - self._centre, self._centre - self._lower)
        self._reach = room.min(axis=0) / 2
        bid: Floats = self._centre + self._signs * self._reach
        self._bid = bid
        return bid

    def win_chance(self) -> Floats:
        """The sigmoid of the fitted reward at the latest bid. It rises with every move."""
        chance: Floats = (1 + np.tanh(self._fit.predict(self._bid) / 2)) / 2
        return chance

    def _bound(self, rewards: Floats) -> None:
        """A win narrows the bounds toward the move, or around a parameter that did not move."""
        won, centre = rewards > 0, self._centre
        margin = self._reach * (self._signs == 0)
        lower = np.where(self._signs < 0, self._lower, centre - margin)
        upper = np.where(self._signs > 0, self._upper, centre + margin)
        self._lower = np.where(won, lower, self._floor)
        self._upper = np.where(won, upper, self._ceiling)
        self._centre = np.where(won, self._bid, self._home)
