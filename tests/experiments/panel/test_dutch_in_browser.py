"""The control panel, and people in both roles of the Dutch auctions, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, join, reach, shown
from tests.support.server import Server

#: The seats are SA1, SB2, SA3, BB1, BA2 and BB3. Agents hold SA3 and BB3.
SESSION = """
from market.intake import read_agent
from market.shipped import EXAMPLES
course = Course.objects.get()
agent = {"agent": store_agent(course, read_agent(EXAMPLES / "dutch" / "ladder.py")).pk}
rules = {"market": "dutch", "auctioneers": "mixed", "periods": 7, "load_spread": 0}
treatment = {"rules": rules, "lineup": [{}, {}, agent, {}, {}, agent]}
session = lobby(course, people=0, treatments=[treatment], period_seconds=None)
print(json.dumps([session.code, session.get_absolute_url()]))
"""
RECORD = """
game = Game.objects.get()
assert_equals_replay(game)
faults = Offer.objects.exclude(timed_out=False, fault="").count()
print(json.dumps([faults, [seat.earnings for seat in game.seats.order_by("position")]]))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server"))
    try:
        yield server.start()
    finally:
        server.stop()


@pytest.fixture
def teacher(site, new_page):
    """On the course's page."""
    page = new_page()
    site.sign_in(page)
    if page.get_by_role("link", name="Power markets").count():
        page.get_by_role("link", name="Power markets").click()
    else:
        site.create_course(page)
    return page


def test_an_instructor_runs_the_demonstration(teacher):
    page = teacher

    def press(name, status):
        page.get_by_role("button", name=name, exact=True).click()
        expect(page.locator("#status")).to_have_text(status)

    page.get_by_role("link", name="Control panels").click()
    with page.expect_download() as template:
        page.get_by_role("link", name="Download the template").click()
    page.get_by_label("Workbook").set_input_files(template.value.path())
    page.get_by_label("Title").fill("Spring")
    page.get_by_role("button", name="Open the panel").click()
    expect(page.get_by_role("button", name="Step")).to_be_disabled()

    press("Initialize", "Ready")
    press("Step", "Ready")
    expect(page.locator("#cycle")).to_have_text("1")
    expect(page.get_by_role("img", name="Overall Market Capacity")).to_be_visible()
    page.get_by_label("Supplier", exact=True).last.select_option(label="SA2")
    expect(page.locator("#supplier-facts")).to_contain_text("Combined Cycle-Gas")

    press("Run", "Running")
    press("Stop", "Stopped")
    held = int(page.locator("#cycle").inner_text())
    with page.expect_download() as log:
        page.get_by_role("link", name="Download the log").click()
    assert log.value.path().read_text().count("Session Information") == held > 1

    press("Shutdown", "Shut down")
    page.set_viewport_size({"width": 375, "height": 720})
    assert fits_the_screen(page)
    page.get_by_role("link", name="Read the messages").click()
    expect(page.get_by_role("cell", name="Time update")).to_have_count(10)
    assert fits_the_screen(page)


def test_people_auction_and_bid_in_both_roles_beside_uploaded_agents(site, teacher, new_page):
    code, monitor = ask(site, SESSION)
    pages = [join(new_page(phone=at % 2 == 0), site, code, f"Student {at}") for at in range(4)]
    teacher.goto(site.url + monitor)
    expect(teacher.get_by_role("heading", name="In the lobby: 4")).to_be_visible()
    teacher.get_by_role("button", name="Start the session").click()
    seats = {}
    for page in pages:
        reach(page, 1)
        seats[re.search(r"You are (\w+)", shown(page, "seat_in_brief").inner_text())[1]] = page
        assert fits_the_screen(page)

    def offer(name, **fields):
        for label, text in fields.items():
            seats[name].get_by_label(label, exact=True).fill(text)
        seats[name].get_by_role("button", name="Submit offer").click()

    offer("BB1", **{"Reserve price": "cheap"})
    expect(seats["BB1"].locator("#offer-errors")).to_contain_text(
        "Reserve price should be a number"
    )
    offer("SA1", **{"Opening price": "24", "Step": "0,5", "Reserve price": "23.21"})
    offer("BB1", **{"Reserve price": "", "Reserve price of hour 13": "$25"})
    offer("BA2", **{"Opening price": "200%", "Most MW an hour": "10", "Reserve price": "110"})
    offer("SB2", **{"Reserve price": "108"})
    for page in pages:
        reach(page, 2)
    # BB1 bids its 70 MW and BB3 the 60 MW that the lines carry, and they share SA1's 120 MW.
    expect(shown(seats["BB1"], "price")).to_have_text("$24.00")
    expect(shown(seats["BB1"], "traded")).to_have_text("64.6 MWh")
    expect(shown(seats["BB1"], "earnings")).to_have_text("$4,264.59")
    expect(seats["BB1"].get_by_role("row", name="03:00")).to_contain_text("$23.50")
    assert "23.21" not in seats["BB1"].content()
    # Only hours 13 to 16 reach $108 at twice the historic price.
    for name in ("SB2", "BA2"):
        expect(shown(seats[name], "traded")).to_have_text("40 MWh")
        expect(shown(seats[name], "price")).to_have_text("$109.00")

    seats["BA2"].reload()
    expect(seats["BA2"].get_by_label("Opening price", exact=True)).to_have_value("200%")
    for period in range(2, 8):
        for name, page in seats.items():
            reach(page, period)
            offer(name)
    for page in pages:
        expect(page.get_by_role("heading", name="The game is over")).to_be_visible()
    faults, earnings = ask(site, RECORD)
    assert faults == 0
    assert all(earnings)
    expect(shown(seats["SA1"], "total")).to_have_text(f"${earnings[0]:,.0f}")
