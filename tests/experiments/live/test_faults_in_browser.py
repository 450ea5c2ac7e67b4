"""A real server that is killed, and whose disk fills, under players in Chromium."""

import psutil
import pytest
from playwright.sync_api import expect

from tests.experiments.live.pages import ask, price, reach

#: A server that has just started loads the compiled clearing before it answers a socket.
RESTART_MS = 180_000

SESSION = """
from tests.support.people import make_instructor
owner = make_instructor(f"Owner{Course.objects.count()}")
course = owner.owned_courses.create(name="Power markets")
agent = store_agent(course, AgentCode.from_source("counter", COUNTING_AGENT))
treatment = {"rules": {"periods": 12}, "lineup": [{"agent": agent.pk}]}
session = started(course, treatments=[treatment], period_seconds=600)
print(json.dumps([person.personal_url for person in session.participants.all()]))
"""
FIRST_PRICES = """
game = Game.objects.latest("pk")
assert_equals_replay(game)
assert not Offer.objects.exclude(timed_out=False, fault="").exists()
seats = game.seats.filter(builtin="")
print(json.dumps({str(s): [o.offer[0] for o in s.offers.order_by("period")] for s in seats}))
"""


@pytest.fixture
def server(shared_server):
    return shared_server


@pytest.fixture
def players(server, new_page):
    pages = [new_page(), new_page(phone=True)]
    for page, link in zip(pages, ask(server, SESSION), strict=True):
        page.goto(server.url + link)
    return pages


def offer(page, period):
    reach(page, period)
    price(page, 1).fill(str(period))
    page.keyboard.press("Enter")


def test_nothing_is_lost_or_doubled_when_the_server_is_killed(server, players):
    first, second = players
    for period in range(1, 13):
        offer(first, period)
        reach(second, period)
        if period == 3:
            # With one offer acknowledged, and the other made while the server is down.
            expect(first.get_by_text("Offer received")).to_be_visible()
            server.kill()
            expect(second.get_by_text("You are offline")).to_be_visible()
        offer(second, period)
        if period == 7:
            # With the last offer somewhere on its way.
            server.kill()
        if period == 10:
            # Between two periods.
            reach(first, 11)
            server.kill()
        if period in (3, 7, 10):
            server.start()
            for page in players:
                expect(page.locator("#connection")).to_have_text("Connected", timeout=RESTART_MS)
    for page in players:
        expect(page.get_by_role("heading", name="The game is over")).to_be_visible()
    every_period = list(range(1, 13))
    names = ("counter", "Student 1", "Student 2")
    assert ask(server, FIRST_PRICES) == dict.fromkeys(names, every_period)


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="Needs prlimit")
def test_a_full_disk_is_told_to_the_player_and_play_goes_on_when_there_is_room(server, players):
    first, second = players
    for page in players:
        offer(page, 1)
    reach(first, 2)
    process = psutil.Process(server.process.pid)
    roomy = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (1, roomy[1]))
    offer(first, 2)
    expect(first.get_by_text("could not save your offer")).to_be_visible()
    process.rlimit(psutil.RLIMIT_FSIZE, roomy)
    expect(first.get_by_text("Offer received")).to_be_visible()
    offer(second, 2)
    reach(first, 3)
    assert ask(server, FIRST_PRICES)["Student 1"] == [1, 2]
