import numpy as np

from market.batch import play_batch
from market.designs import open_market
from market.draws import Draws
from market.sellers import BuiltIn

GAMES = 20


def late_earnings(name, rival):
    sellers, lineups = [BuiltIn(name), BuiltIn(rival)], [[0, 1, 1, 1, 1, 1]] * GAMES
    trace = play_batch(open_market(), sellers, lineups, Draws(1, range(GAMES)), trace=True).trace
    return trace.results[:, 100:, 0, 0].mean()


def test_it_learns_to_speculate_among_weak_speculators_and_not_among_strong_ones():
    for rival, worse, better in (("WS", "MC", "SS"), ("SS", "SS", "MC")):
        low, learnt, high = (late_earnings(name, rival) for name in (worse, "Q", better))
        assert (learnt - low) / (high - low) > 0.25
        assert low < high


def test_it_makes_only_the_standardized_agents_offers():
    market, seats = open_market(), np.arange(6)
    mind = market.strategies["Q"].start(Draws(1, [0]), np.zeros(6, np.int64), seats)
    news = np.tile([470.0, 0, 0, 0, 0], (6, 1))
    known = {market.strategies[name](news, seats)[0].tobytes() for name in market.standardized}
    assert {offer.tobytes() for period in range(1, 20) for offer in mind(period, news)} == known
