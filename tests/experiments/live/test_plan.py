from collections import Counter
from itertools import pairwise

import pytest

from experiments.live.plan import SessionPlan, counterbalanced
from market.errors import InputError


def test_a_plan_spells_out_every_rule_and_reads_back():
    plan = SessionPlan.parse({"treatments": [{"load": {"load": [450, 500]}}]})
    assert plan.treatments[0].rules["price_cap"] == 80
    assert plan.treatments[0].open_market().periods == 2
    assert SessionPlan.parse(plan.model_dump(mode="json")) == plan


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"treatments": [{"rules": {"price_kap": 9}}]}, "Did you mean 'price_cap'"),
        ({"treatments": [{"lineup": [{}] * 7}]}, "7 seats for 6 sellers"),
        ({"treatments": [{"lineup": [{"builtin": "XX"}]}]}, "'XX' is not one of MC"),
        ({"treatments": [{"lineup": [{"builtin": "MC", "agent": 1}]}]}, "not both"),
        ({"treatments": [{"load": {"load": [90_000]}}]}, "far beyond"),
        ({"rounds": [{"treatments": [1]}]}, "round 1 names treatment 1"),
        ({"rounds": []}, "rounds"),
        ({"period_seconds": 0}, "period_seconds"),
        (
            {
                "treatments": [{}, {"lineup": [{"builtin": "MC"}] * 6}],
                "rounds": [{}, {"treatments": [1]}],
            },
            "every round has seats for people",
        ),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        SessionPlan.parse(data)


@pytest.mark.parametrize("count", [2, 3, 5, 6])
def test_counterbalancing_evens_out_places_and_successions(count):
    rounds = counterbalanced(range(count))
    orders = list(zip(*(each.treatments for each in rounds), strict=True))
    assert all(sorted(order) == list(range(count)) for order in orders)
    places = Counter(pair for order in orders for pair in enumerate(order))
    successions = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(set(places.values()))) == (count**2, 1)
    assert (len(successions), len(set(successions.values()))) == (count * (count - 1), 1)
