"""An uploaded agent in a live seat."""

import pytest

from market import open_market
from market.seat import AgentSeat, Past
from market.stepwise import Game
from tests.support.engine import COSTS, agent, play

REMEMBERS = agent(
    """
    global level
    if view.history:
        level += view.history[-1].price / 97 + view.history[-1].offers[0] / 13 + random.random()
    if view.period == 3:
        raise ValueError("third")
    return [level % 80] * 5
    """,
    top="import random\nlevel = 0",
)


def play_live(restart_in=()):
    game, past = Game(open_market({"periods": 6}), seed=1), []
    seat = AgentSeat(game, 0, REMEMBERS)
    for period in range(1, 7):
        if period in restart_in:
            seat.close()
            seat = AgentSeat(game, 0, REMEMBERS)
        move = seat.offer(period, past[seat.played :])
        assert seat.offer(period) == move
        cleared = game.clear(period, [move.offer, *[COSTS] * 5], [0] * bool(move.fault))
        past.append(Past(move.offer, bool(move.fault), cleared.results[0]))
    seat.close()
    return past


@pytest.mark.parametrize("restart_in", [(), (3, 5)])
def test_it_plays_live_as_in_a_batch_even_across_restarts(restart_in):
    past, batch = play_live(restart_in), play(REMEMBERS, periods=6)
    assert [period.offer for period in past] == batch.offers(0)
    assert [period.result["earnings"] for period in past] == batch.result("earnings")[:, 0].tolist()
    assert [period.faulted for period in past] == [False, False, True, False, False, False]


def test_taking_over_a_seat_it_sees_the_offers_that_were_really_made():
    game = Game(open_market(), seed=1)
    seat = AgentSeat(game, 0, agent("if view.history: return view.history[-1].offers"))
    theirs = [1, 2, None, 4, 5]
    result = game.clear(1, [theirs] * 6).results[0]
    assert seat.offer(2, [Past(theirs, False, result)]).offer == theirs
    seat.close()
