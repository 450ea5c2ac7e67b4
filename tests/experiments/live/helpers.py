"""Short ways to set a session up and play it, without sockets."""

from datetime import timedelta

from django.db.models import F
from django.test import Client

from experiments.live.models import Game, Seat
from experiments.live.plan import SessionPlan
from experiments.live.play.deadlines import overdue_games
from experiments.live.play.periods import Submission, take_turn
from experiments.live.play.record import cleared_offers, replay
from experiments.live.play.rounds import follow_up_all
from experiments.live.play.sessions import (
    add_participant,
    create_session,
    mark_ready,
    start_session,
)

AT_COST = [20, 30, 40, 50, 60]

#: Its first price counts its own calls, so lost or doubled memory shows in the record.
COUNTING_AGENT = """
calls = 0

def offer(view):
    global calls
    calls += 1
    return [calls % 80, 30, 40, 75, None]
"""


def lobby(course, people=2, periods=3, **plan):
    plan.setdefault("treatments", [{"rules": {"periods": periods}}])
    session = create_session(course, "Lesson", SessionPlan.parse({"seed": 7, **plan}))
    for number in range(1, people + 1):
        arrive(session, f"Student {number}")
    return session


def started(course, people=2, periods=3, **plan):
    session = lobby(course, people, periods, **plan)
    start_session(session)
    session.refresh_from_db()
    return session


def arrive(session, name):
    person = add_participant(session, name)
    mark_ready(person)
    return person


def seat_of(person):
    person.refresh_from_db()
    return Seat.objects.select_related("game").get(pk=person.current_seat_id)


def submit(person, offer=AT_COST, period=None):
    seat = seat_of(person)
    turn = take_turn([Submission(seat.game_id, seat.pk, period or seat.game.period, offer)])
    follow_up_all()
    return turn.answers[0]


def play_period(people):
    for person in people:
        submit(person)


def let_time_pass(seconds):
    """Move the deadlines back, and do what a server's clock would then do."""
    Game.objects.update(deadline=F("deadline") - timedelta(seconds=seconds))
    take_turn(games=overdue_games())
    follow_up_all()


def client_of(person):
    client = Client()
    client.get(person.personal_url)
    return client


def assert_equals_replay(game):
    game.refresh_from_db()
    again, stored = list(replay(game)), list(cleared_offers(game))
    periods = list(game.cleared_periods.order_by("number"))
    assert [period.number for period in periods] == list(range(1, game.cleared + 1))
    assert [period.totals for period in periods] == [period.totals for period in again]
    assert [[offer.result for offer in row] for row in stored] == [each.results for each in again]
    for seat in game.seats.all():
        own = [period.results[seat.position]["earnings"] for period in again]
        assert seat.earnings == sum(own[seat.first_period - 1 :])
