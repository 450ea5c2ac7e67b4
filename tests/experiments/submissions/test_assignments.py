from datetime import UTC, datetime

import pytest
from django.urls import reverse

from experiments.submissions.models import AgentVersion
from tests.support.site import enrolled, hand_in, run_jobs

FIELDS = {
    "title": "Bidding",
    "team_size": 1,
    "market": "blocks",
    "periods": 20,
    "pricing": "last-accepted",
    "open_to_code": "on",
}


@pytest.fixture
def create(owner, course):
    path = reverse("submissions:new_assignment", args=[course.pk])
    return lambda **fields: owner.post(path, FIELDS | fields)


def edit_path(course):
    return reverse("submissions:edit_assignment", args=[course.assignments.get().pk])


def test_the_deadline_is_read_and_shown_in_its_own_zone(create, owner, course):
    create(deadline="2030-07-01T23:59", time_zone="America/New_York")
    assert course.assignments.get().deadline == datetime(2030, 7, 2, 3, 59, tzinfo=UTC)
    assert 'value="2030-07-01T23:59"' in owner.get(edit_path(course)).text


def test_rules_come_back_into_the_form_as_they_were_given(create, owner, course):
    create(other="sellers = 4\nprice_cap = 99.5\nblocks = [{ mw = 100, cost = 25 }]")
    rules = course.assignments.get().rules
    assert (rules["sellers"], rules["price_cap"], rules["periods"]) == (4, 99.5, 20)
    shown = owner.get(edit_path(course)).context["rules_form"].initial
    assert shown["other"] == "sellers = 4\nprice_cap = 99.5\nblocks = [{ mw = 100, cost = 25 }]\n"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"other": "price_kap = 90"}, "Did you mean &#x27;price_cap&#x27;"),
        ({"other": "price_cap = "}, "not valid TOML"),
        ({"other": "periods = 7"}, "differs from its own field"),
        ({"role": "buyer"}, "has no role"),
        ({"time_zone": "Mars/Olympus"}, "Name a time zone"),
        ({"deadline": "0001-01-01T00:00", "time_zone": "Asia/Tokyo"}, "looks mistyped"),
        ({"deadline": "2030-03-10T02:30", "time_zone": "America/New_York"}, "may not exist"),
    ],
)
def test_a_mistake_is_explained_and_nothing_typed_is_lost(create, course, fields, message):
    page = create(instructions="A long text", **fields).text
    assert message in page
    assert "A long text" in page
    assert not course.assignments.exists()


def test_new_rules_try_every_agent_again(create, owner, course):
    create()
    assignment = course.assignments.get()
    hand_in(enrolled(assignment, "Student A"), assignment)
    run_jobs()
    before = AgentVersion.objects.get().earnings
    owner.post(edit_path(course), FIELDS | {"title": "Renamed"})
    assert AgentVersion.objects.get().earnings == before
    owner.post(edit_path(course), FIELDS | {"other": "interest = 900"})
    run_jobs()
    assert AgentVersion.objects.get().earnings == pytest.approx(before + 100)


def test_a_longer_deadline_takes_the_late_mark_away(create, owner, course):
    create(deadline="2001-01-01T00:00", accept_late="on")
    assignment = course.assignments.get()
    hand_in(enrolled(assignment, "Student A"), assignment)
    assert AgentVersion.objects.get().late
    owner.post(edit_path(course), FIELDS | {"deadline": "2999-01-01T00:00"})
    assert not AgentVersion.objects.get().late
