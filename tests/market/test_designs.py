"""What every design must hold to, so that sessions and tournaments can be written once."""

import json
import pickle

import numpy as np
import pytest

from market import AgentCode, open_market, simulate
from market.batch import play_batch
from market.designs import DESIGNS, parse_rules
from market.draws import Draws
from market.errors import OfferError
from market.sellers import BuiltIn
from market.stepwise import Game, name_cells
from tournament import run_tournament
from tournament.pages import author_page, replay_page, report_page

PERIODS = 4


@pytest.fixture(params=DESIGNS)
def market(request):
    default = open_market({"market": request.param})
    return open_market(default.rules.as_data() | {"periods": min(PERIODS, default.periods)})


def every_builtin(market):
    """Line-ups in which each built-in agent takes each seat."""
    sellers = list(map(BuiltIn, market.strategies))
    return sellers, (np.arange(len(sellers))[:, None] + np.arange(market.seats)) % len(sellers)


def defaulting(market, name="plain"):
    """An uploaded agent that always makes seat 0's default offer."""
    return AgentCode.from_source(name, f"def offer(view):\n    return {market.default_offer(0)!r}")


def test_rules_briefings_and_the_market_itself_can_travel(market):
    assert parse_rules(json.loads(json.dumps(market.rules.as_data()))) == market.rules
    assert pickle.loads(pickle.dumps(market)).briefing(0) == market.briefing(0)
    assert len(market.roles) == market.seats
    assert set(market.standardized) <= set(market.strategies)
    assert next(iter(market.result_columns)) == "earnings"
    for seat in range(market.seats):
        assert json.loads(json.dumps(market.briefing(seat), allow_nan=False))


def test_a_game_is_the_same_in_a_batch_and_a_period_at_a_time(market):
    sellers, lineups = every_builtin(market)
    batch = play_batch(market, sellers, lineups, Draws(5, range(len(lineups))), trace=True).trace
    for number in (0, len(lineups) - 1):
        record = []
        for period in range(1, market.periods + 1):
            # A new one each period, as if another process had taken over.
            game = Game(market, 5, number, lambda first, last, kept=record: kept[first - 1 : last])
            names = [sellers[index].name for index in lineups[number]]
            offers = [game.builtin_offer(name, period, seat) for seat, name in enumerate(names)]
            record.append((json.loads(json.dumps(offers)), ()))
            cleared = game.clear(period, record[-1][0])
            for cells, result in zip(
                batch.results[number, period - 1], cleared.results, strict=True
            ):
                assert result == pytest.approx(name_cells(market.result_columns, cells), abs=1e-6)


def test_clearing_is_pure(market):
    game, draws = Game(market, 5), Draws(5, [0])
    first = [game.builtin_offer(market.standardized[0], 1, seat) for seat in range(market.seats)]
    offers = np.array([[market.encode_offer(*offer) for offer in enumerate(first)]])
    kept, faulted = offers.copy(), np.zeros((1, market.seats), bool)
    state = market.clear(draws, 1, offers, faulted).state
    once, again = (market.clear(draws, 2, offers, faulted, state) for _ in range(2))
    np.testing.assert_array_equal(once.results, again.results)
    np.testing.assert_array_equal(offers, kept)


@pytest.mark.parametrize("junk", [None, "offer", 7, [float("nan")], [[[]]], {"no": "such"}])
def test_junk_is_refused_as_an_offer(market, junk):
    for seat in (0, market.seats - 1):
        with pytest.raises(OfferError):
            market.encode_offer(seat, junk)


def test_a_fault_never_pays_and_harms_no_rival(market):
    rivals = [market.standardized[0]] * (market.seats - 1)
    broken = AgentCode.from_source("broken", "def offer(view):\n    raise ValueError")
    sound, faulty = (
        simulate([one, *rivals], market, seed=5) for one in (defaulting(market), broken)
    )
    assert [seller.faults for seller in (sound.sellers[0], faulty.sellers[0])] == [
        0,
        market.periods,
    ]
    assert faulty.sellers[0].earnings <= min(sound.sellers[0].earnings, 0)
    np.testing.assert_allclose(faulty.result("earnings")[:, 1:], sound.result("earnings")[:, 1:])


def test_each_role_can_be_ranked(market):
    for role in dict.fromkeys(market.roles):
        entrants = [market.standardized[0], market.standardized[-1]]
        result = run_tournament(entrants, market, seed=5, role=role, for_authors=True)
        assert result.games == (1 if market.equal_seats else market.roles.count(role))
        for entrant in range(2):
            seats = np.nonzero(result.played.schedule.lineups == entrant)[1]
            assert {market.roles[seat] for seat in seats} == {role}
            assert len(set(seats)) == result.games
        winner = result.ranking[0].name
        assert winner in report_page(result)
        assert winner in author_page(result, winner)
        assert "differ from the tournament" not in replay_page(result, 1)
