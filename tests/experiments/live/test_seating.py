from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments.live.models import Seat
from experiments.live.plan import counterbalanced
from experiments.live.play import controls
from experiments.live.play.seating import group_sizes
from experiments.live.play.sessions import add_participant, start_session
from experiments.submissions.library import store_agent
from market.code import AgentCode
from market.errors import InputError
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

SOLO = {"rules": {"periods": 1}, "lineup": [{}, *[{"builtin": "WS"}] * 5]}


def groups(session, round_):
    games = session.games.filter(round=round_)
    return {frozenset(game.seats.values_list("participant", flat=True)) for game in games}


@settings(derandomize=True)
@given(st.lists(st.integers(0, 8), min_size=1, max_size=5).filter(any), st.integers(1, 300))
def test_any_number_of_people_is_seated_with_no_market_left_empty(capacities, people):
    markets = group_sizes(capacities, people)
    assert sum(size for _, size in markets) == people
    assert all(size <= capacities[at] for at, size in markets)
    assert all(size or not capacities[at] for at, size in markets)


def test_empty_seats_are_spread_evenly_and_filled_by_agents(course):
    session = started(course, people=13, treatments=[{"filler": "WS"}])
    fillers = [game.seats.filter(builtin="WS").count() for game in session.games.all()]
    assert fillers == [1, 2, 2]


def test_only_those_who_reached_the_lobby_are_seated(course):
    session = lobby(course, people=0)
    undecided = add_participant(session, "Still reading")
    with pytest.raises(InputError, match="Nobody is in the lobby"):
        start_session(session)
    arrive(session, "Ready")
    start_session(session)
    start_session(session)
    assert not undecided.seats.exists()
    assert session.games.count() == 1


def test_a_line_up_cannot_borrow_another_courses_agent(course, instructor):
    other = instructor.owned_courses.create(name="Another")
    version = store_agent(other, AgentCode.from_source("theirs", "def offer(view): ..."))
    with pytest.raises(InputError, match="not in this course"):
        lobby(course, treatments=[{"lineup": [{"agent": version.pk}]}])


def test_groups_are_kept_until_a_round_reshuffles(course):
    session = started(course, people=18, rounds=[{}, {}, {"reshuffle": True}])
    assert groups(session, 1) == groups(session, 2) != groups(session, 3)


def test_markets_take_the_treatments_in_turn(course):
    treatments = [{"name": "Uniform"}, {"name": "Own price", "rules": {"pricing": "pay-as-bid"}}]
    session = started(course, people=24, treatments=treatments, rounds=[{"treatments": [0, 1]}])
    pricing = [game.market.rules.pricing for game in session.games.all()]
    assert pricing == ["last-accepted", "pay-as-bid"] * 2


@pytest.mark.parametrize(("same_load", "series"), [("never", 6), ("round", 3), ("session", 2)])
def test_which_games_share_their_load(course, same_load, series):
    session = started(course, people=12, same_load=same_load, rounds=[{"practice": True}, {}, {}])
    assert len({game.engine.observe(1)[0]["forecast"] for game in session.games.all()}) == series


def test_in_the_papers_protocol_each_plays_every_scenario_at_their_own_pace(course):
    rounds = [each.model_dump() for each in counterbalanced(range(6))]
    session = started(course, people=2, treatments=[SOLO] * 6, rounds=rounds, same_load="session")
    orders = []
    for person in session.participants.all():
        session.refresh_from_db()
        assert (session.status, seat_of(person).game.round) == ("running", 1)
        orders.append([])
        for _ in range(6):
            orders[-1].append(seat_of(person).game.treatment_index)
            submit(person)
    session.refresh_from_db()
    assert session.status == "finished"
    assert orders[0] != orders[1]
    assert sorted(orders[0]) == sorted(orders[1]) == list(range(6))


def test_a_reshuffled_round_waits_for_its_people(course):
    session = started(course, people=12, periods=1, rounds=[{}, {"reshuffle": True}])
    quick, slow = ([s.participant for s in g.seats.all()] for g in session.games.filter(round=1))
    play_period(quick)
    assert {seat_of(person).game.round for person in quick} == {1}
    play_period(slow)
    assert {seat_of(person).game.round for person in quick + slow} == {2}


def test_markets_that_advance_together_wait_for_the_slowest(course):
    session = started(course, people=12, periods=2, together=True, rounds=[{}, {}])
    quick, slow = ([s.participant for s in g.seats.all()] for g in session.games.filter(round=1))
    play_period(quick)
    assert submit(quick[0]).reason == "closed"
    play_period(slow)
    play_period(quick)
    assert seat_of(quick[0]).game.status == "finished"
    play_period(slow)
    assert list(session.games.values_list("status", flat=True)) == ["finished"] * 2 + ["open"] * 2


def test_agents_alone_play_every_round(course):
    agents = {"rules": {"periods": 2}, "lineup": [{"builtin": "SS"}] * 6}
    session = started(course, people=0, treatments=[agents], rounds=[{}, {"periods": 1}])
    for _ in range(3):
        let_time_pass(0)
    session.refresh_from_db()
    assert session.status == "finished"
    assert [game.cleared for game in session.games.all()] == [2, 1]


def test_a_latecomer_takes_an_agents_seat_and_none_of_its_earnings(course):
    session = started(course, rounds=[{}, {}])
    play_period(session.participants.all())
    late = arrive(session, "Late")
    controls.seat_latecomers(session, [late.pk])
    seat = seat_of(late)
    assert (seat.first_period, seat.earnings, seat.held_by_person) == (2, 0, True)
    assert late.seats.count() == 2
    play_period(session.participants.all())
    assert seat_of(late).earnings == seat.offers.get(period=2).earnings
    assert_equals_replay(seat.game)


def test_latecomers_to_a_full_session_share_a_new_market(course):
    session = started(course, people=6, rounds=[{}, {}])
    late = [arrive(session, name) for name in "AB"]
    controls.seat_latecomers(session, [person.pk for person in late])
    assert {(seat_of(p).game.number, seat_of(p).game.status) for p in late} == {(2, "open")}
    assert groups(session, 1) == groups(session, 2)


def test_a_latecomer_who_plays_alone_plays_every_round(course):
    session = started(course, people=1, treatments=[SOLO], rounds=[{}, {}])
    play_period(session.participants.all())
    late = arrive(session, "Late")
    controls.seat_latecomers(session, [late.pk])
    assert (seat_of(late).game.round, late.seats.count()) == (1, 2)


@pytest.mark.django_db(transaction=True)
def test_people_who_join_and_are_seated_at_once_never_share_a_seat(course):
    session = started(course, people=1)

    def join(number):
        try:
            person = arrive(session, f"Late {number}")
            controls.seat_latecomers(session, [each.pk for each in session.participants.all()])
            return person.number
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(join, range(16))) == list(range(2, 18))
    seated = Seat.objects.exclude(participant=None).values_list("participant", flat=True)
    assert sorted(seated) == sorted(session.participants.values_list("pk", flat=True))
