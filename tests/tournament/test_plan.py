from collections import Counter
from itertools import combinations

import pytest
from scipy.stats import t

from market import open_market
from market.errors import InputError
from market.sellers import BuiltIn
from tournament import plan_tournament
from tournament.plan import group_rounds
from tournament.schedules import Roster, balanced_sample
from tournament.scores import student_t


@pytest.mark.parametrize(
    ("entrants", "method", "games"),
    [
        (1, "complete", 1),
        (18, "complete", 18_564),
        (24, "complete", 134_596),
        (25, "sampled", 2500),
    ],
)
def test_with_no_method_named_it_says_which_it_chose(entrants, method, games):
    plan = plan_tournament(entrants)
    assert (plan.method, plan.games) == (method, games)
    assert f"{games:,} game" in str(plan)
    assert "chosen because" in str(plan)


def test_the_likely_time_follows_the_agents_and_the_workers():
    slow, shared = (plan_tournament(18, call_seconds=1e-3, workers=n).seconds for n in (1, 4))
    assert slow == pytest.approx(18_564 * 1200 * 1e-3, rel=0.1)
    assert shared == pytest.approx(slow / 4, rel=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "complete"}, "50,063,860 games, and the most is"),
        ({"method": "swiss"}, "only complete, groups"),
        ({"games": 3}, "at least 20 games"),
        ({"games": 30, "method": "groups"}, "only with the method sampled"),
        ({"seats": 1}, "two or more seats"),
    ],
)
def test_an_impossible_run_is_refused_before_it_starts(options, cause):
    with pytest.raises(InputError, match=cause):
        plan_tournament(60, **options)


def test_groups_shrink_to_one_final():
    assert group_rounds(18, 6) == [[6, 6, 6], [6]]
    assert group_rounds(20, 6) == [[5, 5, 5, 5], [4, 4], [4]]
    assert group_rounds(5, 2) == [[1, 2, 2], [1, 2], [2]]


def test_in_a_sample_all_play_and_meet_about_equally_often():
    roster = Roster([BuiltIn("MC", f"a{number}") for number in range(200)], open_market())
    lineups = balanced_sample(roster, 20_000, seed=1).lineups.tolist()
    assert {len(set(lineup)) for lineup in lineups} == {6}
    assert set(Counter(entrant for lineup in lineups for entrant in lineup).values()) == {600}
    met = Counter(pair for lineup in lineups for pair in combinations(sorted(lineup), 2))
    assert len(met) == 200 * 199 / 2
    # The mean is 15.1; sets drawn at random would range from about 3 to 33.
    assert 11 <= min(met.values()) <= max(met.values()) <= 20


@pytest.mark.parametrize("freedom", [1, 3, 4, 8, 48, 599])
def test_students_t(freedom):
    assert student_t(freedom) == pytest.approx(t.ppf(0.975, freedom), rel=1e-3)
