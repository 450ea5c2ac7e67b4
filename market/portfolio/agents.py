"""The built-in companies: those that keep to one action, and those that learn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Ints
from market.draws import Draws
from market.learning.rules import LearningRules
from market.learning.tabular import TabularLearners
from market.portfolio.columns import EARNINGS, OBSERVATIONS, SHARE
from market.portfolio.fleet import Fleet
from market.portfolio.offers import OfferLayout
from market.portfolio.rules import HOURS, PortfolioRules
from market.portfolio.strategies import BASIC, FIPP, PWSR, Desk, action_count, basic_action
from market.protocol import Learner, Mind, Strategy

#: Market share in whole percent.
STATES = 101

#: From each row's news to its action.
Chooser = Callable[[Floats], Ints]


@dataclass(frozen=True)
class FixedPrices:
    """The same offer in every period. `offers` has a row a seat."""

    offers: Floats

    def __call__(self, observations: Floats, seats: Ints) -> Floats:
        return self.offers[seats]


@dataclass(frozen=True)
class Company:
    rules: PortfolioRules
    fleet: Fleet
    layout: OfferLayout
    #: One action a seat to keep to, or how to learn which to take.
    policy: tuple[int, ...] | LearningRules

    def start(self, draws: Draws, games: Ints, seats: Ints) -> Mind:
        desk, choose = Desk(self.rules, self.fleet, seats), self._chooser(draws, games, seats)
        return lambda period, news: self.layout.all_day(desk.act(period, choose(news), news))

    def _chooser(self, draws: Draws, games: Ints, seats: Ints) -> Chooser:
        if not isinstance(self.policy, LearningRules):
            kept = np.array(self.policy)[seats]
            return lambda _: kept
        keys, units = draws.seat_keys("learning", games, seats), self.fleet.unit.max(axis=1) + 1
        groups = []
        for count in np.unique(units[seats]).tolist():
            rows = np.flatnonzero(units[seats] == count)
            learners = TabularLearners(self.policy, keys[rows], STATES, action_count(count))
            groups.append((rows, learners))
        # In $ for each MWh that it could make, so that one temperature suits any size of company.
        most_mwh = HOURS * self.fleet.mw.sum(axis=1)[seats]

        def choose(news: Floats) -> Ints:
            results = news[:, len(OBSERVATIONS) :]
            shares = np.rint(results[:, SHARE]).astype(np.int64)
            rewards = results[:, EARNINGS] / most_mwh
            actions = np.empty(len(seats), np.int64)
            for rows, learners in groups:
                actions[rows] = learners.step(shares[rows], rewards[rows])
            return actions

        return choose


def built_in_agents(
    rules: PortfolioRules, fleet: Fleet, layout: OfferLayout
) -> dict[str, Strategy | Learner]:
    policies: dict[str, tuple[int, ...] | LearningRules] = {
        "Q": LearningRules(method="q-learning", **rules.learning.model_dump()),
        "SARSA": LearningRules(method="sarsa", **rules.learning.model_dump()),
        "FIPP": (FIPP,) * rules.sellers,
        "PWSR": (PWSR,) * rules.sellers,
    }
    for name in BASIC[1:]:
        policies[name] = tuple(basic_action([name] * len(own)) for own in rules.units_by_seat)
    marked_up = np.minimum(fleet.cost + rules.markup, rules.price_cap)
    return {
        "MC": FixedPrices(layout.all_day(fleet.cost)),
        "MARKUP": FixedPrices(layout.all_day(marked_up.round(2))),
        **{name: Company(rules, fleet, layout, policy) for name, policy in policies.items()},
    }
