from itertools import combinations

import numpy as np
import pytest

from classifier import mix_weights
from market import AgentCode, open_market, simulate
from market.errors import InputError
from market.sellers import BuiltIn
from tests.support.engine import agent
from tournament import run_tournament
from tournament.breakdowns import by_mix, head_to_head

MARKET = open_market({"periods": 20})


def standardized(count):
    names = ["MC", "WS", "SS", "SS2", "SS3"]
    return [BuiltIn(names[at % 5], f"{names[at % 5]}-{at:02}") for at in range(count)]


@pytest.fixture(scope="module")
def complete():
    return run_tournament(standardized(8), MARKET, seed=1, for_authors=True)


def test_complete_plays_every_set_once_and_ranks_by_the_mean(complete):
    games = complete.to_frame("games")
    sets = games.groupby("game")["name"].agg(lambda names: tuple(sorted(names)))
    assert sorted(sets) == list(combinations(sorted(s.name for s in standardized(8)), 6))
    means = games.groupby("name")["earnings"].mean().sort_values(ascending=False)
    assert [(s.rank, s.name) for s in complete.ranking] == list(enumerate(means.index, 1))
    assert [s.earnings for s in complete.ranking] == pytest.approx(means.tolist())


def test_any_game_is_the_same_played_alone(complete):
    schedule = complete.played.schedule
    sellers = [complete.sellers[index] for index in schedule.lineups[17]]
    alone = simulate(sellers, MARKET, seed=1, game=schedule.numbers[17])
    assert [seller.earnings for seller in alone.sellers] == complete.played.earnings[17].tolist()


def test_the_order_of_entry_makes_no_difference(complete):
    again = run_tournament(standardized(8)[::-1], MARKET, seed=1)
    assert again.to_frame().equals(complete.to_frame())


def test_agents_that_play_alike_cannot_be_told_apart_but_the_last_can(complete):
    one, other, last = map(complete.standing, ("MC-00", "MC-05", "SS3-04"))
    assert one.best_rank <= other.rank <= one.worst_rank
    assert (last.best_rank, last.worst_rank) == (8, 8)


def test_intervals_cover_the_true_mean_about_95_times_in_100():
    market = open_market({"periods": 10, "sellers": 3})
    runs = [run_tournament(standardized(4), market, seed=seed).to_frame() for seed in range(40)]
    scores, lows, highs = (
        np.array([run.sort_values("name")[column] for run in runs])
        for column in ("earnings", "low", "high")
    )
    truth = scores.mean(axis=0)
    assert ((lows <= truth) & (truth <= highs)).mean() >= 0.88
    # Nor are they needlessly wide.
    assert ((highs - lows).mean(axis=0) / scores.std(axis=0) / 3.92).mean() < 1.3


def test_expected_earnings_weigh_the_mixes_of_the_other_entrants():
    result = run_tournament(
        standardized(8), open_market({"periods": 60}), method="expected", seed=1
    )
    for standing in result.ranking:
        assert standing.label == standing.name.partition("-")[0]
        others = [other.label for other in result.ranking if other is not standing]
        assert {mix.rivals: mix.weight for mix in standing.mixes} == mix_weights(others)
        total = sum(mix.weight * mix.earnings for mix in standing.mixes)
        assert standing.earnings == standing.expected == pytest.approx(total)


def test_in_a_complete_search_each_mix_comes_up_as_often_as_its_weight_says(complete):
    for standing in complete.ranking:
        rows = by_mix(complete, standing)
        assert [row.games / 21 for row in rows] == pytest.approx([row.weight for row in rows])
        assert sum(row.weight * row.actual for row in rows) == pytest.approx(standing.earnings)


def test_head_to_head_counts_shared_games(complete):
    table = head_to_head(complete)
    assert table.games[0, 7] == table.wins[0, 7] == 15
    games = complete.to_frame("games").pivot(index="game", columns="name", values="earnings")
    lead = (games[complete.ranking[0].name] - games["SS3-04"]).mean()
    assert (table.lead[0, 7], table.lead[7, 0]) == pytest.approx((lead, -lead))


def test_a_standardized_agent_in_its_own_seat_earns_the_same(complete):
    seat = complete.standing("SS-02").seat_comparison
    assert seat.standardized["SS"] == pytest.approx(seat.own)
    assert seat.standardized["SS3"] < seat.own


def test_in_groups_the_best_two_of_each_reach_the_final():
    result = run_tournament(standardized(18), MARKET, method="groups", seed=1)
    games = result.to_frame("games").sort_values("earnings", ascending=False)
    first_round, final = games[games["game"] < 4], games[games["game"] == 4]
    assert (result.games, first_round["name"].nunique()) == (4, 18)
    going_on = first_round[first_round["name"].isin(final["name"])]
    best_two = first_round.groupby("game").head(2)
    assert sorted(going_on["earnings"]) == sorted(best_two["earnings"])
    assert [s.earnings for s in result.ranking[:6]] == final["earnings"].tolist()
    assert [s.stage for s in result.ranking] == ["final"] * 6 + ["round 1"] * 12


def test_the_ten_best_by_expected_earnings_play_among_themselves():
    result = run_tournament(standardized(12), MARKET, method="shortlist", seed=1)
    listed, others = result.ranking[:10], result.ranking[10:]
    assert {(s.stage, s.games) for s in listed} == {("shortlist", 126)}
    assert min(s.expected for s in listed) >= max(s.earnings for s in others)


def test_a_sample_has_the_size_asked_for():
    result = run_tournament(standardized(30), MARKET, games=100, seed=1)
    assert (result.method, result.games) == ("sampled", 100)
    assert {standing.games for standing in result.ranking} == {20}
    assert all(s.low < s.earnings < s.high for s in result.ranking)


@pytest.mark.parametrize("method", ["complete", "groups", "expected", "shortlist", "sampled"])
def test_standardized_agents_fill_empty_seats_and_are_not_ranked(method):
    result = run_tournament(["ss", "SS"], MARKET, method=method, seed=1)
    assert {standing.name for standing in result.ranking} == {"SS", "SS (2)"}
    assert "MC (standardized)" in set(result.to_frame("games")["name"])


def test_an_entrant_that_cannot_load_is_rejected_and_the_rest_play():
    broken = AgentCode.from_source("broken", "import nothing")
    result = run_tournament([broken, "MC"], MARKET, seed=1)
    assert [standing.name for standing in result.ranking] == ["MC"]
    assert "line 1: ModuleNotFoundError" in result.rejected[0].reason
    with pytest.raises(InputError, match=r"no entrant that can play:\n  broken: agent\.py"):
        run_tournament([broken], MARKET)


def test_a_withdrawal_late_in_a_run_counts_from_its_start():
    """No scenario of its trial reaches the cap, so it first crashes among the entrants."""
    late = agent("if view.history and view.history[-1].price == 80: os._exit(1)", "import os", "x")
    rivals = [agent("return [80] * 5", name="dear"), agent("return [None] * 5", name="idle")]
    rivals += [agent("return [80.0] * 5", name="dearer")]
    market = open_market({"periods": 5, "sellers": 3})
    result, at_once = (
        run_tournament([one, *rivals], market, seed=1)
        for one in (late, agent("os._exit(1)", "import os", "x"))
    )
    assert not result.standing("x").trial.overruns
    assert "withdrawn after 3 overruns" in result.standing("x").withdrawal
    np.testing.assert_array_equal(result.played.earnings, at_once.played.earnings)
