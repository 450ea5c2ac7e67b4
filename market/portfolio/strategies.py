"""A company's actions: a basic strategy for each unit, or FIPP, or PWSR (section III)."""

import numpy as np

from market.arrays import Floats, Ints
from market.portfolio.columns import FIRST_BLOCK, OBSERVATIONS
from market.portfolio.fleet import Fleet
from market.portfolio.rules import PortfolioRules

#: The paper's sttg 1 to 7, by the names of the agents that keep to them.
BASIC = ("MC", "RAISE", "RAISE2", "LOWER", "LOWER2", "HOLD", "ZERO")
_AT_COST, _ZERO = BASIC.index("MC"), BASIC.index("ZERO")

#: The other actions follow these, with each unit's basic strategy as a digit in base 7.
FIPP, PWSR = HEURISTICS = range(2)

_CENT = 0.01
_RESULTS = len(OBSERVATIONS)


def action_count(units: int) -> int:
    count: int = len(BASIC) ** units
    return len(HEURISTICS) + count


def basic_action(strategies: list[str]) -> int:
    """The action that gives each unit in turn the basic strategy named."""
    digits: list[int] = [BASIC.index(name) * len(BASIC) ** at for at, name in enumerate(strategies)]
    return len(HEURISTICS) + sum(digits)


class Desk:
    """Turns actions into prices for rows of companies. Before the first day, prices are costs."""

    def __init__(self, rules: PortfolioRules, fleet: Fleet, seats: Ints) -> None:
        self._rules = rules
        self._mw, self._cost = fleet.mw[seats], fleet.cost[seats]
        self._digit = len(BASIC) ** fleet.unit[seats]
        self._capacity = fleet.mw.sum()
        small, large = rules.small_step, rules.large_step
        self._steps = np.array([0, small, large, -small, -large, 0, 0])
        self._prices = self._cost

        # For each block, the MW that are withheld once it is, the dearest going first.
        order = np.argsort(-self._cost, axis=1, kind="stable")
        running = np.take_along_axis(self._mw, order, axis=1).cumsum(axis=1)
        self._withheld_with = np.take_along_axis(running, order.argsort(axis=1), axis=1)

    def act(self, period: int, actions: Ints, news: Floats) -> Floats:
        """Rows × blocks of prices, with NaN for a block that is withheld."""
        rules, action = self._rules, actions[:, None]
        basic = (action - len(HEURISTICS)) // self._digit % len(BASIC)
        prices = np.where(basic == _AT_COST, self._cost, self._prices + self._steps[basic])
        prices[basic == _ZERO] = 0
        prices = np.where(action == FIPP, self._probe(news) if period > 1 else self._cost, prices)
        prices = np.where(action == PWSR, rules.price_cap, prices)
        self._prices = prices.clip(0, rules.price_cap).round(2)

        reserve = self._capacity - news[:, 1:_RESULTS].max(axis=1, keepdims=True)
        withheld = (action == PWSR) & (self._withheld_with <= rules.pwsr_share * reserve)
        return np.where(withheld, np.nan, self._prices)

    def _probe(self, news: Floats) -> Floats:
        sold = news[:, _RESULTS + FIRST_BLOCK :] > 0
        # A part of 0 would leave a price there for ever.
        step = np.maximum(self._prices * self._rules.fipp_step, _CENT * bool(self._rules.fipp_step))
        return self._prices + np.where(sold, step, -step)
