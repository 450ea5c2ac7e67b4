import pytest

from experiments.research import briefing
from experiments.setup.designs import guide_to
from market.designs import open_market
from market.stepwise import Game
from tests.experiments.live.helpers import seat_of
from tests.experiments.research.studies import PAYMENT, begin, study

PRICINGS = [
    {"name": "Uniform", "rules": {"pricing": "last-accepted"}},
    {"name": "As bid", "rules": {"pricing": "pay-as-bid"}},
]


def test_instructions_state_the_rules_in_force(course):
    rules = {"periods": 12, "sellers": 4, "price_cap": 123.5, "recall_cost": 17, "interest": 450}
    rules |= {"blocks": [{"mw": 90, "cost": 11}], "reveal_load": True}
    procedure = {"payment": PAYMENT, "notes": "Phones on silent."}
    text = str(briefing.instructions(study(course, procedure, treatments=[{"rules": rules}])))
    for fact in ("one of 4 sellers", "$123.50", "$17 ", "$450 ", "90 MW", "$11", "12 periods"):
        assert fact in text
    for fact in ("also see the actual load", "1 EUR for every $100 ", "Phones on silent."):
        assert fact in text


def test_nobody_hears_of_a_treatment_that_they_do_not_meet(course):
    session = study(course, treatments=PRICINGS, rounds=[{"treatments": [0, 1]}])
    before = str([briefing.instructions(session), briefing.quiz(session)])
    assert "own price" not in before
    assert "paid the same price" not in before
    assert len(briefing.quiz(session)) == 3
    for person in begin(session, "Ada", "Bo"):
        seat = seat_of(person)
        told = str(briefing.instructions(session, seat))
        assert ("its own price" in told) == (seat.game.treatment.name == "As bid")


def test_those_who_meet_both_treatments_are_told_and_asked_of_both(course):
    session = study(course, treatments=PRICINGS, rounds=[{"treatments": [0]}, {"treatments": [1]}])
    titles = [topic.title for topic in briefing.instructions(session)]
    assert {"The price: Uniform", "The price: As bid", "Your task"} <= set(titles)
    asked = [(each.text.split(":")[0], each.answer) for each in briefing.quiz(session)[:2]]
    assert asked == [("Uniform", "$60"), ("As bid", "$40")]


def test_unequal_sellers_learn_only_their_own_costs(course):
    blocks = [[{"mw": 100, "cost": 13}], [{"mw": 100, "cost": 27}]]
    session = study(course, treatments=[{"rules": {"seller_blocks": blocks}}])
    before = str([briefing.instructions(session), briefing.quiz(session)])
    assert "$13" not in before
    assert "$27" not in before
    (person,) = begin(session, "Ada")
    told = str(briefing.instructions(session, seat_of(person)))
    assert ("$13" in told, "$27" in told) == (True, False)


@pytest.mark.parametrize("pricing", ["last-accepted", "first-rejected", "pay-as-bid"])
@pytest.mark.parametrize("standby", [0, 2.5])
def test_the_quiz_agrees_with_the_clearing(pricing, standby):
    rules = {"sellers": 3, "pricing": pricing, "standby_cost": standby, "interest": 0}
    rules |= {"blocks": [{"mw": 10, "cost": 20}], "load": {"mean": 20, "spread": 0, "error": 0}}
    market = open_market(rules)
    cheap, last, rejected = Game(market, 1).clear(1, [[40], [60], [70]]).results
    questions = guide_to(market).quiz(0)
    paid, idle, earned = (float(each.answer.lstrip("$")) for each in questions[:3])
    assert (paid, idle) == (cheap["revenue"] / 10, -rejected["earnings"])
    assert earned == 10 * 60 - last["fuel"] - last["standby"]
    assert all(each.wrong and each.answer not in each.wrong for each in questions)
