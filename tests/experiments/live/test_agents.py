"""Uploaded agents in live games, in the real sandbox."""

import threading
from datetime import timedelta

import pytest
from django.urls import reverse

from experiments.live.models import Host, Offer
from experiments.live.play import controls
from experiments.live.server import agents
from experiments.submissions.library import store_agent
from market.code import AgentCode
from market.errors import SandboxError
from tests.experiments.live.helpers import (
    AT_COST,
    COUNTING_AGENT,
    assert_equals_replay,
    client_of,
    seat_of,
    started,
)
from tests.support.server import wait_until


def upload(course, source=COUNTING_AGENT):
    return store_agent(course, AgentCode.from_source("uploaded", source))


def beside(course, version, periods=3):
    treatment = {"rules": {"periods": periods}, "lineup": [{"agent": version.pk}]}
    return started(course, people=1, treatments=[treatment])


def play(socket, periods):
    for period in periods:
        socket.offer(period, AT_COST)
        socket.until(cleared=period)


def agents_offers():
    return list(Offer.objects.filter(source="uploaded").order_by("period"))


def test_another_process_takes_an_agent_over_with_its_memory(start_process, course, monkeypatch):
    session = beside(course, upload(course), periods=6)
    first = start_process()
    play(first.connect(session.participants.get()), [1, 2, 3])
    first.stop()
    monkeypatch.setattr(Host, "SILENCE", timedelta(seconds=2))
    play(start_process().connect(session.participants.get()), [4, 5, 6])
    assert [offer.offer[0] for offer in agents_offers()] == [1, 2, 3, 4, 5, 6]
    assert_equals_replay(session.games.get())


def test_an_agent_that_faults_is_offered_at_cost_and_the_game_goes_on(process, course):
    session = beside(course, upload(course, "def offer(view):\n    return 1 / 0\n"))
    play(process.connect(session.participants.get()), [1, 2, 3])
    for offer in agents_offers():
        assert "ZeroDivisionError" in offer.fault
        assert (offer.offer, offer.earnings) == (AT_COST, -1000)
    assert_equals_replay(session.games.get())


def test_a_machine_that_cannot_confine_faults_the_agent(process, course, monkeypatch):
    def refuse(*_):
        raise SandboxError("no sandbox here")

    session = beside(course, upload(course))
    monkeypatch.setattr(agents, "AgentSeat", refuse)
    play(process.connect(session.participants.get()), [1])
    assert "no sandbox here" in agents_offers()[0].fault


def test_a_slow_agent_holds_up_no_other_market(process, course, monkeypatch):
    slow, quick = upload(course, COUNTING_AGENT + "# slow\n"), upload(course)
    held, free = beside(course, slow), beside(course, quick)
    release, real = threading.Event(), agents.AgentSeat

    def gated(game, seat, code):
        if b"# slow" in code.files["agent.py"]:
            release.wait()
        return real(game, seat, code)

    monkeypatch.setattr(agents, "AgentSeat", gated)
    try:
        waiting = process.connect(held.participants.get())
        waiting.offer(1, AT_COST)
        play(process.connect(free.participants.get()), [1, 2, 3])
        assert held.games.get().cleared == 0
    finally:
        release.set()
    waiting.until(cleared=1)


def test_an_agent_that_takes_a_seat_in_mid_game_knows_its_history(process, course):
    source = "def offer(view):\n    return [view.history[0].offers[0] + view.period] * 5\n"
    session = started(course, people=1)
    person = session.participants.get()
    socket = process.connect(person)
    play(socket, [1])
    controls.hand_over(session, [person.pk], agent=upload(course, source))
    wait_until(lambda: seat_of(person).game.status == "finished", "the agent to play")
    assert [offer.offer[0] for offer in agents_offers()] == [22, 23]


@pytest.mark.parametrize(
    ("allowed", "is_author", "handed"),
    [(True, True, True), (True, False, False), (False, True, False)],
)
def test_a_student_may_hand_over_to_their_own_agent_if_allowed(course, allowed, is_author, handed):
    person = started(course, own_agents=allowed).participants.first()
    version, student = upload(course), course.students.create(name="Ada")
    if is_author:
        version.agent.authors.add(student)
    browser = client_of(person)
    remembered = browser.session
    remembered["students"] = {str(course.pk): student.token}
    remembered.save()
    choice = {"stand_in": f"uploaded:{version.pk}"}
    browser.post(reverse("live:own_agent", args=[person.session.key]), choice)
    assert (seat_of(person).agent == version) is handed
