"""The built-in agents: fixed markups, and the paper's Q-learning company."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from market.arrays import Floats, Ints, Keys
from market.draws import Draws
from market.learning.tabular import TabularLearners
from market.nodal import offers
from market.nodal.columns import HISTORY_COLUMNS, OBSERVATION_COLUMNS
from market.nodal.rules import NodalRules
from market.protocol import Mind

LOAD_LEVELS, PRICE_LEVELS = 4, 3

#: A price is low or high when it is this far from the mean of the days of its load level.
_PRICE_BAND = 0.01
#: The most standard deviations that one day can teach, so that a shortage does not rule for ever.
_LARGEST_REWARD = 3.0

_NEWS = [*OBSERVATION_COLUMNS, *HISTORY_COLUMNS]
_FORECAST, _EARNINGS, _ZONE_PRICE = map(_NEWS.index, ("forecast", "earnings", "zone_price"))


@dataclass(frozen=True)
class FixedMarkup:
    markup: float

    def __call__(self, observations: Floats, seats: Ints) -> Floats:
        return np.tile([round(self.markup, offers.PARTS["markup"]), 0.0], (len(seats), 1))


def load_level(forecast: Floats, load_range: tuple[float, float]) -> Ints:
    """Every zone's load moves with the grid's, so the two have the same level."""
    return np.searchsorted(np.linspace(*load_range, LOAD_LEVELS + 1)[1:-1], forecast)


@dataclass(frozen=True)
class QLearner:
    rules: NodalRules
    #: The least and the most that the forecast can be.
    load_range: tuple[float, float]

    def start(self, draws: Draws, games: Ints, seats: Ints) -> Mind:
        return _Companies(self, draws.seat_keys("learning", games, seats))


class _Companies:
    """A learner for each key."""

    def __init__(self, learner: QLearner, keys: Keys) -> None:
        terms, most = learner.rules.learning, offers.highest(learner.rules)
        actions = np.minimum(list(product(terms.markups, terms.reserve_markups)), most).tolist()
        self._offers = np.array(
            [offers.encode(dict(zip(offers.PARTS, a, strict=True)), learner.rules) for a in actions]
        )
        self._range = learner.load_range
        self._learners = TabularLearners(terms, keys, LOAD_LEVELS * PRICE_LEVELS, len(actions))
        self._rows = np.arange(len(keys))
        shape = len(keys), LOAD_LEVELS
        self._price_level = np.ones(shape, np.int64)
        # Welford's running moments, by load level.
        self._days, self._mean_price, self._mean_load, self._mean_earnings = np.zeros((4, *shape))
        self._load_squares, self._products, self._earnings_squares = np.zeros((3, *shape))
        self._last_forecast: Floats | None = None

    def __call__(self, period: int, news: Floats) -> Floats:
        rewards = np.zeros(len(news))
        if self._last_forecast is not None:
            rewards = self._remember(self._last_forecast, news[:, _EARNINGS], news[:, _ZONE_PRICE])
        self._last_forecast = news[:, _FORECAST].copy()
        level = load_level(self._last_forecast, self._range)
        states = level * PRICE_LEVELS + self._price_level[self._rows, level]
        return self._offers[self._learners.step(states, rewards)]

    def _remember(self, load: Floats, earnings: Floats, price: Floats) -> Floats:
        """Note a day, and give its reward: how far earnings beat what its load would suggest.

        Load moves earnings far more than a markup does, and would drown what there is to learn.
        """
        at = self._rows, load_level(load, self._range)
        self._days[at] += 1
        days = self._days[at]
        self._mean_price[at] += (price - self._mean_price[at]) / days
        gap, band = price - self._mean_price[at], _PRICE_BAND * np.abs(self._mean_price[at])
        self._price_level[at] = 1 + (gap > band) - (gap < -band)

        more_load, more_earned = load - self._mean_load[at], earnings - self._mean_earnings[at]
        self._mean_load[at] += more_load / days
        self._mean_earnings[at] += more_earned / days
        kept = 1 - 1 / days
        self._load_squares[at] += kept * more_load**2
        self._products[at] += kept * more_load * more_earned
        self._earnings_squares[at] += kept * more_earned**2
        slope = self._products[at] / self._load_squares[at].clip(1e-9)
        unexplained = (self._earnings_squares[at] - slope * self._products[at]) / days
        # Under a dollar, a difference is rounding.
        rewards: Floats = kept * (more_earned - slope * more_load) / np.sqrt(unexplained.clip(1))
        return rewards.clip(-_LARGEST_REWARD, _LARGEST_REWARD)
