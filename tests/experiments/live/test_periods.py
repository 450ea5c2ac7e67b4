from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from experiments.live.models import Offer, Period
from experiments.live.play.deadlines import extend_after_outage
from experiments.live.play.periods import Submission, take_turn
from experiments.live.play.tables import claim_period, lock_tables
from tests.experiments.live.helpers import (
    AT_COST,
    assert_equals_replay,
    let_time_pass,
    play_period,
    seat_of,
    started,
    submit,
)

HIGH = [20, 30, 75, None, None]


def test_a_period_clears_when_its_last_offer_is_in(course):
    session = started(course)
    first, second = session.participants.all()
    submit(first, HIGH)
    assert seat_of(first).game.cleared == 0
    submit(second)
    game = seat_of(first).game
    assert game.cleared == 1
    sources = sorted(Offer.objects.values_list("source", flat=True))
    assert sources == ["builtin"] * 4 + ["person"] * 2
    assert_equals_replay(game)


def test_the_first_offer_stands_however_often_one_is_sent(course):
    first, second = started(course).participants.all()
    assert submit(first, HIGH).offer == HIGH
    assert submit(first, AT_COST).offer == HIGH
    submit(second)
    assert submit(first, AT_COST, period=1).offer == HIGH
    assert seat_of(first).offers.count() == 1


def test_two_tabs_in_one_transaction_store_one_offer(course):
    seat = seat_of(started(course).participants.first())
    turn = take_turn([Submission(seat.game_id, seat.pk, 1, offer) for offer in (HIGH, AT_COST)])
    assert [answer.offer for answer in turn.answers] == [HIGH, HIGH]
    assert seat.offers.count() == 1


@pytest.mark.parametrize(
    ("offer", "fields"),
    [
        ([20, 81, 40, -1, 60], {1, 3}),
        ([20, "30", 40, 50, float("nan")], {1, 4}),
        ([20, 10**400, 40, 50, True], {1, 4}),
        ([20], set()),
        ({"a": 1}, set()),
        (None, set()),
    ],
)
def test_an_invalid_offer_is_refused_and_not_stored(course, offer, fields):
    refusal = submit(started(course).participants.first(), offer)
    assert (refusal.reason, set(refusal.fields)) == ("invalid", fields)
    assert not Offer.objects.exists()


def test_an_offer_for_a_later_period_is_refused(course):
    assert submit(started(course).participants.first(), period=2).reason == "closed"
    assert not Offer.objects.exists()


def test_a_missed_deadline_keeps_the_last_offer_and_is_marked(course):
    person = started(course, people=1).participants.get()
    let_time_pass(59)
    assert seat_of(person).game.cleared == 0
    let_time_pass(2)
    assert submit(person, HIGH, period=1).reason == "closed"
    submit(person, HIGH)
    let_time_pass(31)
    stored = seat_of(person).offers.order_by("period").values_list("offer", "timed_out")
    assert list(stored) == [(AT_COST, True), (HIGH, False), (HIGH, True)]
    assert_equals_replay(seat_of(person).game)


def test_no_time_limit_means_no_deadline(course):
    person = started(course, people=1, period_seconds=None).participants.get()
    submit(person)
    assert seat_of(person).game.deadline is None


def test_a_process_that_lost_the_race_clears_nothing(course):
    game = started(course).games.get()
    stale = lock_tables([game.pk])[game.pk]
    take_turn(games=[game.pk], force=True)
    assert not claim_period(stale)
    assert Period.objects.count() == 1


def test_one_market_that_cannot_clear_does_not_stop_another(course, caplog):
    broken, sound = started(course, people=12).games.all()
    seat = broken.seats.first()
    seat.offers.create(period=1, offer="damaged", source="person", submitted_at=timezone.now())
    take_turn(games=[broken.pk, sound.pk], force=True)
    assert list(Period.objects.values_list("game", flat=True)) == [sound.pk]
    assert "could not clear" in caplog.text


def test_an_outage_gives_the_open_period_its_time_again(course):
    session = started(course)
    play_period(session.participants.all())
    session.games.update(deadline=timezone.now() - timedelta(hours=1))
    extend_after_outage()
    let_time_pass(20)
    assert session.games.get().cleared == 1


def test_queries_do_not_grow_with_offers_or_periods(course):
    session = started(course, people=6, periods=60)
    seats = list(session.games.get().seats.all())
    counts = set()
    for period in range(1, 60):
        with CaptureQueriesContext(connection) as queries:
            take_turn([Submission(seat.game_id, seat.pk, period, AT_COST) for seat in seats])
        counts.add(len(queries))
    assert len(counts) == 1
    assert counts.pop() <= 10
    assert session.games.get().cleared == 59
