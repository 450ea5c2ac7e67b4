from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from experiments.live import hooks
from experiments.live.models import Game, Participant, Session
from experiments.live.play import controls, practice
from experiments.live.views import joining
from experiments.web.limits import Limit
from market.designs import DESIGNS
from tests.experiments.live.helpers import (
    assert_equals_replay,
    client_of,
    let_time_pass,
    lobby,
    play_period,
    seat_of,
    started,
    submit,
)

JOIN, PRACTICE = "/join/", "/practice/"


def test_a_code_in_any_spelling_leads_to_a_seat_and_back_to_it(course, stranger):
    session = lobby(course, people=0)
    typed = f" {session.code[:3].lower()}-{session.code[3:]} "
    assert stranger.post(JOIN, {"code": typed}).url == session.play_url
    page = stranger.post(session.play_url, {"name": " Ada \n Byron "}, follow=True)
    person = session.participants.get()
    assert (page.context["participant"], person.name) == (person, "Ada Byron")
    assert person.ready_at
    assert stranger.get(JOIN, {"code": typed}, follow=True).context["participant"] == person


def test_a_form_that_is_sent_twice_admits_one_person(course):
    session = lobby(course, people=0)
    for attempt in ("same", "same", "another"):
        Client().post(session.play_url, {"name": "Ada", "attempt": attempt})
    assert session.participants.count() == 2


@pytest.mark.parametrize("name", ["", "   ", "x" * 61, "a\0b"])
def test_an_unusable_name_is_explained(course, stranger, name):
    session = lobby(course, people=0)
    assert stranger.post(session.play_url, {"name": name}).context["form"].errors["name"]
    assert not session.participants.exists()


def test_guessing_codes_is_cut_short_but_the_qr_code_still_works(course, stranger, monkeypatch):
    monkeypatch.setattr(joining, "WRONG_CODES", Limit("codes", times=3, seconds=10**9))
    session = lobby(course)
    for _ in range(3):
        assert "No session has this code" in stranger.get(JOIN, {"code": "AAAAAA"}).text
    assert stranger.get(JOIN, {"code": session.code}).status_code == 429
    assert stranger.get(session.play_url).status_code == 200


def test_a_full_closed_or_finished_session_admits_nobody(course, stranger):
    full, closed, over = (
        lobby(course, max_people=2),
        lobby(course, join_by_code=False),
        lobby(course),
    )
    controls.end(over)
    for session, reason in ((full, "is full"), (closed, "personal link"), (over, "has finished")):
        assert reason in stranger.post(session.play_url, {"name": "Ada"}).text
        assert session.participants.count() == 2


def test_a_personal_link_opens_the_seat_on_any_device(course, stranger):
    person = lobby(course, join_by_code=False).participants.last()
    assert stranger.get(person.personal_url, follow=True).context["participant"] == person
    cookie = stranger.cookies["gridbid_seat"]
    assert (cookie["path"], cookie["httponly"]) == (person.session.play_url, True)
    assert stranger.get("/p/unknown/").status_code == 404


def test_other_apps_steps_come_before_the_lobby_and_after_the_last_period(course, monkeypatch):
    owed = ["/consent/"]
    monkeypatch.setattr(hooks, "before_lobby", [lambda _: owed[0]])
    monkeypatch.setattr(hooks, "after_last_period", [lambda _: "/survey/"])
    session, browser = lobby(course, people=0, periods=1), Client()
    browser.post(session.play_url, {"name": "Ada"})
    assert browser.get(session.play_url).url == "/consent/"
    assert session.participants.get().ready_at is None
    owed[0] = None
    assert browser.get(session.play_url).status_code == 200

    done = reverse("live:done", args=[session.key])
    assert browser.get(done).url == session.play_url
    controls.end(session)
    assert browser.get(done).url == "/survey/"


def test_the_closing_page_leaves_practice_rounds_out_of_the_total(course):
    person = started(course, 1, 1, rounds=[{"practice": True}, {}]).participants.get()
    play_period([person, person])
    page = client_of(person).get(reverse("live:done", args=[person.session.key]))
    assert page.context["total"] == seat_of(person).earnings != 0


def test_one_click_starts_a_practice_game_that_nobody_else_can_enter(stranger):
    person = stranger.post(PRACTICE, follow=True).context["participant"]
    assert seat_of(person).game.seats.exclude(builtin="").count() == 5
    submit(person)
    assert seat_of(person).game.cleared == 1
    assert Client().get(person.session.play_url).status_code == 403
    assert Client().get(JOIN, {"code": person.session.code}).status_code == 200
    assert stranger.get(PRACTICE).status_code == 405


@pytest.mark.parametrize("design", DESIGNS)
def test_every_design_has_a_practice_game_that_equals_its_replay(stranger, design):
    person = stranger.post(PRACTICE, {"market": design}, follow=True).context["participant"]
    seat = seat_of(person)
    for _ in range(2):
        submit(person, seat.game.market.default_offer(seat.position))
    assert seat_of(person).game.cleared == 2
    assert_equals_replay(seat.game)


@pytest.mark.parametrize("wanted", [{"market": "../x"}, {"role": "regulator"}])
def test_an_unknown_design_or_role_is_refused(stranger, wanted):
    assert stranger.post(PRACTICE, wanted).status_code == 400


def test_an_abandoned_practice_game_stands_still_until_its_player_returns(db):
    person = practice.start_practice()
    for _ in range(3):
        let_time_pass(1000)
    assert seat_of(person).game.cleared == 1
    submit(person)
    assert seat_of(person).game.deadline


def test_practice_games_are_capped_and_idle_ones_make_room(course, stranger, monkeypatch):
    monkeypatch.setattr(practice, "MAX_GAMES", 2)
    lesson = started(course)
    assert [stranger.post(PRACTICE).status_code for _ in range(3)] == [302, 302, 429]
    Game.objects.update(opened_at=timezone.now() - timedelta(hours=1))
    assert stranger.post(PRACTICE).status_code == 302
    assert Session.objects.exclude(pk=lesson.pk).count() == 1
    assert Participant.objects.count() == 3


def test_one_address_cannot_start_practice_games_without_end(stranger, monkeypatch):
    monkeypatch.setattr(joining, "PRACTICE_GAMES", Limit("practice", times=1, seconds=10**9))
    assert [stranger.post(PRACTICE).status_code for _ in range(2)] == [302, 429]
