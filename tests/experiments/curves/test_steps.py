"""People's steps in the block auction, as the server takes them."""

from experiments.live.play.periods import Refusal, Stored
from tests.experiments.live.helpers import started, submit

STEPS = [[10, 70], [55.5, 21]]


def person_under(course, rules):
    return started(course, 1, treatments=[{"rules": rules}]).participants.get()


def test_steps_are_stored_where_the_rules_allow_them(course):
    assert submit(person_under(course, {"allow_steps": True}), STEPS) == Stored(STEPS[::-1])


def test_steps_are_refused_elsewhere_and_the_person_may_offer_again(course):
    person = person_under(course, {})
    refusal = Refusal("invalid", "these rules take a price for each block, and no steps")
    assert submit(person, STEPS) == refusal
    assert isinstance(submit(person), Stored)
