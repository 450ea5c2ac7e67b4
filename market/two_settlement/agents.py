"""The built-in traders, which turn the paper's parameters into offers.

A seller's are alpha, beta and eta: its day-ahead share and two markups. A buyer's are delta and
lambda: the parts of its forecast and of its curve's price that it bids.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from market.arrays import Floats, Ints
from market.draws import Draws
from market.learning.sigmoid import RandomBidders, SigmoidLearners
from market.protocol import Learner, Mind, Strategy
from market.two_settlement.columns import FORECAST, LAST_EARNINGS, VALUE
from market.two_settlement.offers import KEYS, to_ticks

#: The lowest and highest value of each parameter.
Ranges = tuple[tuple[float, float], ...]

ANY_SELLER: Ranges = ((0, 1), (0, 0.99), (0, 0.99))
ANY_BUYER: Ranges = ((0, 1), (0, 1))

_DAY_AHEAD, _REAL_TIME = (0.5, 1.0), (0.01, 0.5)
_TAKES_RISK, _AVOIDS_RISK = (0.5, 0.99), (0.01, 0.49)
_RISKS = (_TAKES_RISK, _AVOIDS_RISK)
#: Tables 2 and 3: the market in focus, then risk day-ahead, then risk in real time.
TYPES: dict[str, Ranges] = dict(
    zip("abcdefgh", product((_DAY_AHEAD, _REAL_TIME), _RISKS, _RISKS), strict=True)
)


@dataclass(frozen=True)
class Terms:
    """Sellers hold the first seats."""

    costs: Floats
    #: For each seat, the most that it may offer or bid for.
    most_mw: Floats
    price_cap: float
    random_periods: int

    def offers(self, seats: Ints, parameters: Floats, news: Floats) -> Floats:
        """Encoded offers for seats of one role. `parameters` has a column a seat."""
        offers = np.zeros((len(KEYS), len(seats)))
        if len(parameters) == len(ANY_SELLER):
            offers[0] = parameters[0] * self.most_mw[seats]
            offers[1:] = np.minimum(self.costs[seats] / (1 - parameters[1:]), self.price_cap)
        else:
            offers[0] = np.minimum(parameters[0] * news[:, FORECAST], self.most_mw[seats])
            offers[1] = parameters[1] * news[:, VALUE]
        return to_ticks(offers.T)


class Desk:
    """A `Mind` for seats of either role."""

    def __init__(self, trader: "Trader", draws: Draws, games: Ints, seats: Ints) -> None:
        self._terms, self._seats = trader.terms, seats
        keys = draws.seat_keys("parameters", games, seats)
        sells = seats < len(trader.terms.costs)
        #: For each role that it holds: the rows, and what chooses their parameters.
        self.groups: list[tuple[Ints, RandomBidders]] = []
        for ranges, chosen in ((trader.as_seller, sells), (trader.as_buyer, ~sells)):
            if len(rows := np.flatnonzero(chosen)):
                own = np.array(ranges, float), keys[rows]
                periods = trader.terms.random_periods
                bidders = SigmoidLearners(*own, periods) if trader.learns else RandomBidders(*own)
                self.groups.append((rows, bidders))

    def __call__(self, period: int, news: Floats) -> Floats:
        offers = np.empty((len(news), len(KEYS)))
        for rows, bidders in self.groups:
            own = news.take(rows, axis=0)
            parameters = bidders.step(own[:, LAST_EARNINGS])
            offers[rows] = self._terms.offers(self._seats[rows], parameters, own)
        return offers


@dataclass(frozen=True)
class Trader:
    terms: Terms
    as_seller: Ranges = ANY_SELLER
    as_buyer: Ranges = ANY_BUYER
    learns: bool = False

    def start(self, draws: Draws, games: Ints, seats: Ints) -> Mind:
        return Desk(self, draws, games, seats)


def built_in_agents(terms: Terms) -> dict[str, Strategy | Learner]:
    return {
        "MC": Trader(terms, as_seller=((1, 1), (0, 0), (0, 0)), as_buyer=((1, 1), (1, 1))),
        "RANDOM": Trader(terms),
        "SIGMOID": Trader(terms, learns=True),
        **{f"TYPE-{name.upper()}": Trader(terms, ranges) for name, ranges in TYPES.items()},
    }
