"""A Q-learning seller for the block auction, as an opponent that answers what a class does."""

import numpy as np

from market.arrays import Floats, Ints
from market.blocks.agents import SPECULATION, StandardizedAgent
from market.blocks.rules import BlockRules
from market.draws import Draws
from market.learning.rules import LearningRules
from market.learning.tabular import TabularLearners
from market.protocol import Mind

#: Quick, since a game has only a few hundred periods.
LEARNING = LearningRules(epsilon=0.1, alpha=0.1, gamma=0.5)

#: Places in a seat's news.
_FORECAST, _EARNINGS, _PRICE = range(3)


class QLearner:
    """Learns which standardized agent's offer to make.

    Its state is whether the forecast is above the mean of those that it has seen, and whether
    the last price was a speculator's.
    """

    def __init__(self, rules: BlockRules) -> None:
        self._agents = [StandardizedAgent(name, rules) for name in SPECULATION]
        self._high_price = rules.speculation_price

    def start(self, draws: Draws, games: Ints, seats: Ints) -> Mind:
        keys = draws.seat_keys("learning", games, seats)
        learners = TabularLearners(LEARNING, keys, states=4, actions=len(self._agents))
        rows, forecasts, best = np.arange(len(seats)), np.zeros(len(seats)), np.zeros(len(seats))

        def mind(period: int, news: Floats) -> Floats:
            forecasts[:] += news[:, _FORECAST]
            busy = news[:, _FORECAST] > forecasts / period
            states = 2 * busy + (news[:, _PRICE] >= self._high_price)
            # Measured from the best period so far, an offer not yet tried looks worth a try.
            np.maximum(best, news[:, _EARNINGS], out=best)
            actions = learners.step(states, news[:, _EARNINGS] - best)
            return np.stack([agent(news, seats) for agent in self._agents])[actions, rows]

        return mind
