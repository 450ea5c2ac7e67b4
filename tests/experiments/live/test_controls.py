"""The monitor's buttons, pressed as the instructor presses them."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from experiments.live.models import Host, Offer, Session
from experiments.submissions.library import store_agent
from market.code import AgentCode
from tests.experiments.live.helpers import (
    arrive,
    assert_equals_replay,
    let_time_pass,
    lobby,
    play_period,
    seat_of,
    started,
    submit,
)


@pytest.fixture
def press(owner):
    def post(session, action, **data):
        response = owner.post(reverse("live:act", args=[session.pk, action]), data, follow=True)
        assert response.status_code == 200
        session.refresh_from_db()
        return response.text

    return post


def seconds_left(session):
    return (session.games.get().deadline - timezone.now()).total_seconds()


def connect(*people):
    Host.objects.update_or_create(name="here", defaults={"seen_at": timezone.now() + timedelta(1)})
    for person in people:
        type(person).objects.filter(pk=person.pk).update(host="here")


def test_starting_an_empty_lobby_is_explained(course, press):
    assert "Nobody is in the lobby" in press(lobby(course, people=0), "start")


def test_a_pause_stops_the_clock_and_the_clearing(course, press):
    session = started(course)
    press(session, "pause")
    Session.objects.update(paused_at=F("paused_at") - timedelta(seconds=600))
    let_time_pass(600)
    assert session.games.get().cleared == 0
    press(session, "resume")
    assert 30 < seconds_left(session) <= 60

    press(session, "pause")
    play_period(session.participants.all())
    assert session.games.get().cleared == 0
    press(session, "resume")
    assert session.games.get().cleared == 1


def test_time_can_be_added(course, press):
    session = started(course)
    before = session.games.get().deadline
    press(session, "add-time")
    assert session.games.get().deadline - before == timedelta(seconds=30)


def test_advancing_one_market_or_all_times_out_the_missing_offers(course, press):
    session = started(course, people=12, periods=2)
    press(session, "advance", market=session.games.first().pk)
    assert [game.cleared for game in session.games.all()] == [1, 0]
    press(session, "advance")
    press(session, "advance")
    assert session.status == "finished"
    assert Offer.objects.filter(timed_out=True).count() == 24


def test_another_sessions_market_cannot_be_advanced(course, press):
    ours, theirs = started(course), started(course)
    press(ours, "advance", market=theirs.games.get().pk)
    assert theirs.games.get().cleared == ours.games.get().cleared == 0


def test_ending_early_keeps_the_record_and_takes_no_more_offers(course, press):
    session = started(course, rounds=[{}, {}])
    first, second = session.participants.all()
    play_period([first, second, first])
    press(session, "end")
    assert submit(second).reason == "closed"
    assert seat_of(first).offers.count() == 2
    for action in ("resume", "pause", "advance", "start", "seat"):
        press(session, action)
    assert (session.status, seat_of(first).game.cleared) == ("finished", 1)
    assert_equals_replay(seat_of(first).game)


def test_a_seat_goes_to_an_agent_and_back(course, press):
    session = started(course, rounds=[{}, {}])
    present, absent = session.participants.all()
    submit(present)
    press(session, "hand-over", participant=absent.number, stand_in="SS")
    assert seat_of(absent).offers.get().source == "builtin"
    assert list(absent.seats.values_list("builtin", flat=True)) == ["SS", "SS"]
    assert submit(absent).reason == "handed-over"
    press(session, "hand-back", participant=absent.number)
    play_period([present, absent])
    assert seat_of(absent).offers.get(period=2).source == "person"
    assert_equals_replay(seat_of(absent).game)


def test_a_market_without_people_keeps_a_pace_and_waits_again_for_one_who_returns(course, press):
    session = started(course, people=1)
    press(session, "hand-over", participant=1)
    assert seconds_left(session) <= 1
    press(session, "hand-back", participant=1)
    assert seconds_left(session) > 15


def test_the_monitor_shows_who_holds_a_market_up_and_who_has_dropped(course, owner, press):
    session = started(course, people=3)
    done, slow, gone = session.participants.all()
    connect(done, slow)
    submit(done)
    board = owner.get(session.get_absolute_url()).context["board"]
    states = {seat.person.number: seat.state for seat in board.markets[0].seats if seat.person}
    assert states == {1: "offered", 2: "thinking", 3: "dropped"}
    press(session, "hand-over-dropped")
    assert [seat_of(person).builtin for person in (done, slow, gone)] == ["", "", "MC"]


def test_the_monitors_queries_do_not_grow_with_the_class(
    course, owner, django_assert_max_num_queries
):
    session = started(course, people=60)
    with django_assert_max_num_queries(14):
        owner.get(session.get_absolute_url(), {"shown": "running"})


def test_a_poll_reloads_a_page_made_for_another_status(course, owner):
    response = owner.get(started(course).get_absolute_url(), {"shown": "lobby"})
    assert response.headers["HX-Refresh"] == "true"


def test_only_someone_without_a_seat_can_be_removed(course, press):
    session = started(course)
    late = arrive(session, "Late")
    assert "already has a seat" in press(session, "remove", participant=1)
    press(session, "remove", participant=late.number)
    assert session.participants.count() == 2


def test_another_courses_agent_cannot_stand_in(course, instructor, press):
    other = instructor.owned_courses.create(name="Another")
    version = store_agent(other, AgentCode.from_source("theirs", "def offer(view): ..."))
    page = press(started(course), "hand-over", participant=1, stand_in=f"uploaded:{version.pk}")
    assert "not in this course" in page


@pytest.mark.parametrize("participant", ["", "x", "-1", "9" * 30, "99"])
def test_a_participant_who_does_not_exist_is_explained(course, press, participant):
    assert "notice error" in press(started(course), "hand-back", participant=participant)


def test_names_and_announcements_stay_text(course, owner, press):
    session = started(course)
    arrive(session, "<img src=x>")
    page = press(session, "announce", text='"><script>x</script>')
    assert "&lt;img src=x&gt;" in page
    projector = owner.get(reverse("live:projector", args=[session.pk])).text
    assert "&lt;script&gt;x" in projector
    assert all(tag not in page + projector for tag in ("<img src=x>", "<script>x"))
    assert "was not sent" in press(session, "announce", text="x" * 501)


def test_the_projector_shows_no_name_and_no_period_that_a_market_has_yet_to_play(course, owner):
    session = started(course, people=12, periods=9)
    quick = [seat.participant for seat in session.games.first().seats.all()]
    for people in [session.participants.all()] * 2 + [quick] * 3:
        play_period(people)
    response = owner.get(reverse("live:projector", args=[session.pk]))
    assert response.context["trend"].last == 2
    assert "Student" not in response.text
