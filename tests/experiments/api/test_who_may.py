"""Every route of set-up, research, the debrief and the API, for each kind of visitor."""

import pytest
from django.test import Client
from django.urls import get_resolver, reverse

from experiments.api.models import Token, issue_token
from experiments.debrief.exports.files import request_workbook
from experiments.debrief.labelling import request_labels
from experiments.live.play.sessions import add_participant
from tests.experiments.live.helpers import AT_COST, client_of
from tests.experiments.research.studies import PAYMENT, begin, play, study
from tests.support.people import make_instructor
from tests.support.site import run_jobs

#: The method, the route, what follows the session's number in it, and what the owner gets.
INSTRUCTORS = [
    ("get", "setup:new", [], 200),
    ("post", "setup:new", [], 200),
    ("get", "setup:overview", [], 200),
    ("post", "setup:copy", [], 302),
    ("get", "research:people", [], 200),
    ("post", "research:invite", [], 200),
    ("post", "research:terms", [], 200),
    ("get", "research:links", [], 200),
    ("get", "research:payments", [], 200),
    ("get", "debrief:debrief", [], 200),
    ("get", "debrief:market", [], 200),
    ("get", "debrief:labels", [], 200),
    ("get", "debrief:label", [1], 200),
    ("get", "debrief:label_progress", [], 200),
    ("post", "debrief:start_labels", [], 302),
    ("get", "debrief:data", [], 200),
    ("get", "debrief:table", ["named", "offers"], 200),
    ("get", "debrief:table", ["research", "offers"], 200),
    ("get", "debrief:workbook", ["named"], 200),
    ("post", "debrief:workbook", ["named"], 302),
    ("post", "research:erase", [1], 302),
    ("post", "api:revoke", [], 302),
]
PARTICIPANTS = [
    ("get", "research:consent", 302),
    ("post", "research:consent", 302),
    ("get", "research:instructions", 200),
    ("post", "research:instructions", 302),
    ("get", "research:quiz", 302),
    ("post", "research:quiz", 302),
    ("get", "research:survey", 200),
    ("post", "research:survey", 302),
    ("get", "research:payment", 200),
    ("get", "debrief:own_label", 200),
]
API = [
    ("get", "api:agents", [], 200),
    ("get", "api:sessions", [], 200),
    ("post", "api:sessions", [], 400),
    ("get", "api:session", [], 200),
    ("post", "api:act", ["end"], 200),
    ("get", "api:participants", [], 200),
    ("post", "api:participants", [], 400),
    ("get", "api:table", ["offers", "csv"], 200),
    ("get", "api:table", ["offers", "json"], 200),
    ("delete", "api:participant", [1], 200),
]
EVERY_INSTRUCTORS_OWN = {"api:tokens", "api:courses"}


@pytest.fixture
def person(course):
    session = study(course, {"survey": [{"question": "Why?"}], "payment": PAYMENT})
    (person,) = begin(session, "Ada")
    play([person], [AT_COST], 2)
    request_labels(session)
    request_workbook(session, names=True)
    run_jobs()
    return person


def address(route, session, rest):
    if route == "api:revoke":
        return reverse(route, args=[Token.objects.get().pk])
    by_course = route in ("setup:new", "api:agents", "api:sessions")
    return reverse(route, args=[session.course_id if by_course else session.pk, *rest])


def bearer(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_no_route_is_left_out():
    apps = {
        app: get_resolver().namespace_dict[app][1]
        for app in ("setup", "research", "debrief", "api")
    }
    routes = {
        f"{app}:{name}" for app in apps for name in apps[app].reverse_dict if isinstance(name, str)
    }
    assert routes == {row[1] for row in INSTRUCTORS + PARTICIPANTS + API} | EVERY_INSTRUCTORS_OWN


def test_instructors_pages(person, instructor, owner, outsider, stranger):
    visitors = (client_of(person), stranger, bearer(issue_token(instructor, "Script")))
    for method, route, rest, status in INSTRUCTORS:
        url = address(route, person.session, rest)
        for visitor in visitors:
            assert getattr(visitor, method)(url).url.startswith("/sign-in/"), url
        assert getattr(outsider, method)(url).status_code == 404, url
        assert getattr(owner, method)(url).status_code == status, url


def test_participants_pages(person, course, owner, outsider, stranger):
    elsewhere, own = client_of(add_participant(study(course), "Bo")), client_of(person)
    for method, route, status in PARTICIPANTS:
        url = reverse(route, args=[person.session.key])
        for visitor in (owner, outsider, stranger, elsewhere):
            assert getattr(visitor, method)(url).status_code == 404, url
        assert getattr(own, method)(url).status_code == status, url


def test_the_api(person, instructor, owner, stranger):
    own = bearer(issue_token(instructor, "Script"))
    other = bearer(issue_token(make_instructor("Other"), "Script"))
    without_token = (owner, stranger, client_of(person), bearer(person.token))
    for method, route, rest, status in API:
        url = address(route, person.session, rest)
        for visitor in without_token:
            assert getattr(visitor, method)(url).status_code == 401, url
        assert getattr(other, method)(url).status_code == 404, url
        assert getattr(own, method)(url).status_code == status, url
    courses = reverse("api:courses")
    assert [len(each.get(courses).json()["courses"]) for each in (own, other)] == [1, 0]
    for visitor in without_token:
        assert {visitor.get(courses).status_code, visitor.post(courses).status_code} == {401}


def test_the_page_of_tokens(person, instructor, owner, outsider, stranger):
    issue_token(instructor, "Laptop script")
    url = reverse("api:tokens")
    assert ["Laptop script" in each.get(url).text for each in (owner, outsider)] == [True, False]
    for visitor in (stranger, client_of(person)):
        assert visitor.get(url).status_code == visitor.post(url, {"name": "x"}).status_code == 302
    assert Token.objects.count() == 1
