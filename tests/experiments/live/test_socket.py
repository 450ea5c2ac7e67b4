import json
import threading
from datetime import timedelta
from unittest import mock

import pytest
from django.db import connection
from django.utils import timezone

from experiments.live.models import Host, Offer, Participant, Period, new_token
from experiments.live.play import controls, news
from experiments.live.play.sessions import start_session
from experiments.live.server import audience, consumer
from experiments.live.server.clerk import Clerk
from experiments.live.server.warmth import Warmth
from tests.experiments.live.helpers import (
    AT_COST,
    arrive,
    assert_equals_replay,
    lobby,
    play_period,
    seat_of,
    started,
)
from tests.support.server import wait_until

SECRET = [11.11, 22.22, 33.33, 79.97, None]


def test_from_the_lobby_to_the_end(process, course):
    session = lobby(course, people=1, periods=2)
    socket = process.connect(session.participants.get())
    assert socket.frames[0]["stage"] == "lobby"
    start_session(session)
    assert 30 < socket.until(type="snapshot", stage="open")["seconds_left"] <= 60
    for period in (1, 2):
        socket.offer(period, AT_COST)
        socket.until(type="stored", period=period)
        assert Offer.objects.filter(period=period, source="person").exists()
        update = socket.until(type="update")
        assert [result["period"] for result in update["results"]] == [period]
    assert (update["stage"], update["observation"]) == ("finished", None)
    numbers = [frame["number"] for frame in socket.frames if "number" in frame]
    assert numbers == [1, 2, 3, 4]


def test_only_a_participant_gets_a_word(process, course, owner, outsider):
    session, elsewhere = started(course), started(course)
    cookies = [
        *(
            f"gridbid_session={client.cookies['gridbid_session'].value}"
            for client in (owner, outsider)
        ),
        f"gridbid_seat={elsewhere.participants.first().token}",
        'gridbid_seat="\\000"',
        "",
    ]
    for cookie in cookies:
        socket = process.open(session, cookie)
        assert (socket.close_code(), socket.frames) == (audience.SEAT_GONE, [])


@pytest.mark.parametrize(
    "origin", ["http://elsewhere.example", "http://localhost:9000", "null", ""]
)
def test_another_origin_is_refused(process, course, origin):
    person = started(course).participants.first()
    assert not process.open(person.session, f"gridbid_seat={person.token}", origin).accepted


def test_no_frame_holds_anothers_offer_the_seed_or_load_to_come(process, course):
    load = {"load": [401.137, 402.247, 403.357], "forecast": [411.5, 412.625, 413.875]}
    session = started(course, treatments=[{"load": load}], seed=987654321)
    curious, rival = map(process.connect, session.participants.all())
    rival.offer(1, SECRET)
    rival.until(type="stored")
    curious.send({"type": "sync"})
    curious.until(type="snapshot")
    assert "412.625" not in json.dumps(curious.frames)
    curious.offer(1, [0] * 5)
    curious.until(cleared=1)
    curious.send({"type": "sync"})
    curious.until(type="snapshot")
    seen = json.dumps(curious.frames)
    assert "412.625" in seen
    hidden = ("11.11", "79.97", "987654321", "401.137", "402.247", "413.875", "Student 2")
    assert [secret for secret in hidden if secret in seen] == []


def test_no_seat_can_act_for_another(process, course):
    session = started(course, people=12)
    ours, theirs = session.games.all()
    own, neighbour = ours.seats.all()[:2]
    socket = process.connect(own.participant)
    socket.offer(1, AT_COST, game=theirs.pk)
    socket.until(type="refused")
    socket.offer(1, AT_COST, seat=neighbour.pk, participant=neighbour.participant_id)
    socket.until(type="stored")
    assert Offer.objects.get().seat == own


def test_a_second_tab_and_a_reload_return_to_the_true_state(process, course):
    first, second = started(course).participants.all()
    play_period([first, second])
    tab, other_tab = process.connect(first), process.connect(first)
    tab.offer(2, SECRET)
    assert other_tab.until(type="stored")["offer"] == SECRET
    other_tab.offer(2, AT_COST)
    assert other_tab.until(type="stored")["offer"] == SECRET
    snapshot = process.connect(first).frames[0]
    assert (snapshot["offer"], snapshot["results"][0]["offer"]) == (SECRET, AT_COST)


def test_an_offer_that_arrives_before_the_snapshot_has_left_is_stored(process, course, monkeypatch):
    arrived, submit = threading.Event(), Clerk.submit
    monkeypatch.setattr(Warmth, "start", lambda _: arrived.wait(60))
    monkeypatch.setattr(Clerk, "submit", lambda *bid: (submit(*bid), arrived.set()))
    person = started(course).participants.first()
    offer = {"type": "offer", "game": seat_of(person).game_id, "period": 1, "offer": AT_COST}
    socket = process.open(person.session, f"gridbid_seat={person.token}")
    socket.send(offer)
    assert socket.until(period=1)["type"] == "stored"


def test_an_invalid_offer_is_answered_by_field(process, course):
    socket = process.connect(started(course).participants.first())
    socket.offer(1, [20, 30, float("inf"), 50, "\ud800"])
    assert set(socket.until(type="refused")["fields"]) == {"2", "4"}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("not JSON", consumer.BAD_MESSAGE),
        ("[" * 9000, consumer.BAD_MESSAGE),
        ('{"type": "offer", "game": 1, "period": 1e99, "offer": []}', consumer.BAD_MESSAGE),
        ('{"type": "offer", "game": [], "period": 1, "offer": []}', consumer.BAD_MESSAGE),
        (" " * (consumer.MAX_MESSAGE + 1), consumer.TOO_LARGE),
    ],
    ids=range(5),
)
def test_a_bad_message_closes_its_socket(process, course, text, code):
    socket = process.connect(started(course).participants.first())
    socket.send(text)
    assert socket.close_code() == code


def test_a_flood_closes_its_socket_and_no_other(process, course):
    flooder, calm = map(process.connect, started(course).participants.all())
    for _ in range(500):
        flooder.send({"type": "sync"})
    assert flooder.close_code() == consumer.TOO_FAST
    calm.offer(1, AT_COST)
    calm.until(type="stored")


def test_quick_play_is_no_flood(process, course):
    socket = process.connect(started(course, people=1, periods=120).participants.get())
    for period in range(1, 121):
        socket.offer(period, AT_COST)
        update = socket.until(cleared=period)
    assert len(update["results"]) == 1


def test_the_oldest_of_too_many_tabs_is_closed(process, course):
    person = started(course).participants.first()
    tabs = [process.connect(person) for _ in range(audience.MAX_SOCKETS_A_PERSON + 1)]
    assert tabs[0].close_code() == audience.SEAT_GONE


def test_a_withdrawn_token_loses_its_socket(process, course):
    person = started(course).participants.first()
    socket = process.connect(person)
    Participant.objects.filter(pk=person.pk).update(token=new_token())
    assert socket.close_code() == audience.SEAT_GONE


def test_a_sleeping_phone_is_counted_as_dropped(process, course, monkeypatch):
    monkeypatch.setattr(consumer, "PING_SECONDS", 0.25)
    session = started(course)
    socket = process.connect(session.participants.first())
    online = session.participants.exclude(host="")
    wait_until(lambda: online.filter(host__in=Host.alive()).exists(), "the monitor to know")
    socket.answers_pings = False
    monkeypatch.setattr(consumer, "SILENT_SECONDS", 0.5)
    assert socket.close_code() == consumer.SILENT
    wait_until(lambda: not online.exists(), "the monitor to know")


def test_the_server_clears_at_the_deadline(process, course):
    socket = process.connect(started(course, periods=1, period_seconds=1).participants.first())
    socket.send({"type": "sync"})
    assert socket.until(stage="finished")["observation"] is None
    assert Offer.objects.filter(timed_out=True).count() == 2


def test_a_restart_extends_deadlines_that_passed_meanwhile(process, course):
    session = started(course)
    session.games.update(deadline=timezone.now() - timedelta(hours=1))
    socket = process.connect(session.participants.first())
    wait_until(lambda: session.games.get().deadline > timezone.now(), "a new deadline")
    socket.offer(1, AT_COST)
    socket.until(type="stored")


def test_the_instructors_controls_reach_the_page(process, course):
    session = started(course)
    person = session.participants.first()
    socket = process.connect(person)
    controls.pause(session)
    frozen = socket.until(paused=True)["seconds_left"]
    controls.announce(session, "Look up")
    assert socket.until(announcement="Look up")["seconds_left"] == frozen
    controls.hand_over(session, [person.pk], "WS")
    socket.until(stand_in="WS")
    controls.end(session)
    socket.until(stage="finished")


def test_a_latecomer_is_told_nothing_of_the_seats_past(process, course):
    session = started(course)
    play_period(session.participants.all())
    socket = process.connect(late := arrive(session, "Late"))
    assert socket.frames[0]["stage"] == "unseated"
    controls.seat_latecomers(session, [late.pk])
    snapshot = socket.until(stage="open")
    assert (snapshot["cleared"], snapshot["results"], snapshot["earnings"]) == (1, [], 0)


def test_the_next_round_comes_as_a_snapshot(process, course):
    person = started(course, people=1, periods=1, rounds=[{}, {}]).participants.get()
    socket, first_seat = process.connect(person), seat_of(person)
    socket.offer(1, AT_COST)
    game = socket.until(type="snapshot")["game"]
    first_seat.refresh_from_db()
    assert (game["round"], game["earned_last_round"]) == (2, first_seat.earnings)


def test_an_offer_that_cannot_be_stored_is_not_acknowledged(process, course):
    socket = process.connect(started(course).participants.first())
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE live_offer RENAME COLUMN source TO away")
        try:
            socket.offer(1, AT_COST)
            assert socket.until(period=1)["reason"] == "unsaved"
        finally:
            cursor.execute("ALTER TABLE live_offer RENAME COLUMN away TO source")
    socket.offer(1, AT_COST)
    assert socket.until(period=1)["type"] == "stored"


def test_two_processes_that_hear_nothing_of_each_other_clear_each_period_once(
    start_process, course
):
    session = started(course)
    sockets = [start_process().connect(person) for person in session.participants.all()]
    with mock.patch.object(news, "listeners", []):
        for period in (1, 2, 3):
            for socket in sockets:
                socket.offer(period, AT_COST)
            for socket in sockets:
                socket.until(cleared=period)
    assert Period.objects.count() == 3
    assert_equals_replay(session.games.get())
