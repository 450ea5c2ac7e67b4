"""Every route, as the session's owner, another instructor, a participant and a stranger."""

import pytest
from django.test import Client
from django.urls import reverse

from experiments.live import urls
from experiments.live.models import Game, Participant, Seat, Session
from experiments.live.play import controls
from experiments.live.views.actions import ACTIONS
from tests.experiments.live.helpers import client_of, seat_of, started

INSTRUCTORS_PAGES = {"monitor": [], "projector": [], "participant": [1]}
PARTICIPANTS_ROUTES = {"done": "get", "own_agent": "post", "take_back": "post"}
OPEN_ROUTES = {"join", "practice", "personal", "play"}


@pytest.fixture
def session(course):
    return started(course)


@pytest.fixture
def participant(session):
    return client_of(session.participants.first())


def record():
    return [list(model.objects.values()) for model in (Session, Participant, Game, Seat)]


def is_sent_to_sign_in(response):
    return response.status_code == 302 and response.url.startswith(reverse("accounts:sign_in"))


def test_no_route_is_left_out_here():
    tested = {*INSTRUCTORS_PAGES, *PARTICIPANTS_ROUTES, *OPEN_ROUTES, "act"}
    assert {route.name for route in urls.urlpatterns} == tested


@pytest.mark.parametrize("query", [{}, {"shown": "running"}])
@pytest.mark.parametrize("name", INSTRUCTORS_PAGES)
def test_an_instructors_page(name, query, session, owner, outsider, participant, stranger):
    url = reverse(f"live:{name}", args=[session.pk, *INSTRUCTORS_PAGES[name]])
    assert owner.get(url, query).status_code == 200
    assert outsider.get(url, query).status_code == 404
    assert is_sent_to_sign_in(participant.get(url, query))
    assert is_sent_to_sign_in(stranger.get(url, query))


@pytest.mark.parametrize("action", ACTIONS)
def test_an_instructors_button(action, session, owner, outsider, participant, stranger):
    url, data = reverse("live:act", args=[session.pk, action]), {"participant": 1, "text": "Hi"}
    before = record()
    assert outsider.post(url, data).status_code == 404
    assert is_sent_to_sign_in(participant.post(url, data))
    assert is_sent_to_sign_in(stranger.post(url, data))
    assert owner.get(url, data).status_code == 405
    assert record() == before
    assert owner.post(url, data).url == session.get_absolute_url()


@pytest.mark.parametrize(("name", "method"), PARTICIPANTS_ROUTES.items())
def test_a_participants_route(
    name, method, course, session, owner, outsider, participant, stranger
):
    elsewhere = client_of(started(course).participants.first())
    url = reverse(f"live:{name}", args=[session.key])
    for client in (owner, outsider, stranger, elsewhere):
        assert getattr(client, method)(url).status_code == 404
    assert getattr(participant, method)(url).url == session.play_url


def test_the_open_routes_show_a_seat_to_its_holder_alone(
    session, owner, outsider, participant, stranger
):
    first, second = session.participants.all()
    for client in (owner, outsider, stranger):
        page = client.get(reverse("live:join"), {"code": session.code}, follow=True).text
        assert "Your name" in page
        assert "Student" not in page
    page = participant.get(session.play_url).text
    assert first.name in page
    assert all(secret not in page for secret in (second.name, second.token, first.token))
    for client in (owner, outsider, participant, stranger):
        assert client.get(reverse("live:personal", args=["x" * 24])).status_code == 404
        assert client.get(second.personal_url, follow=True).context["participant"] == second
        assert client.post(reverse("live:practice"), follow=True).context["session"].course is None


def test_a_practice_game_has_no_monitor(owner, stranger):
    session = stranger.post(reverse("live:practice"), follow=True).context["session"]
    assert owner.get(session.get_absolute_url()).status_code == 404


def test_a_participant_takes_back_their_own_seat_only(session, participant):
    first, second = session.participants.all()
    controls.hand_over(session, [first.pk, second.pk])
    participant.post(reverse("live:take_back", args=[session.key]), {"participant": 2})
    assert [seat_of(person).held_by_person for person in (first, second)] == [True, False]


def test_forms_from_another_site_are_refused(session, instructor):
    client = Client(enforce_csrf_checks=True)
    client.force_login(instructor, backend="django.contrib.auth.backends.ModelBackend")
    client.get(session.participants.first().personal_url)
    for url in (
        reverse("live:act", args=[session.pk, "end"]),
        reverse("live:take_back", args=[session.key]),
        reverse("live:practice"),
    ):
        assert client.post(url).status_code == 403
