"""The bidding page and the monitor, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, join, price, reach, shown

TWO_ROUNDS = """
treatments = [{}, {"rules": {"pricing": "pay-as-bid", "blocks": [{"mw": 100, "cost": 25}]}}]
rounds = [{"periods": 2, "practice": True}, {"treatments": [1]}]
session = lobby(Course.objects.get(), 0, treatments=treatments, rounds=rounds, period_seconds=600)
print(json.dumps([session.get_absolute_url(), session.code]))
"""


@pytest.fixture
def server(shared_server):
    return shared_server


@pytest.fixture
def practice(server, new_page):
    page = new_page(phone=True)
    page.goto(server.url)
    page.get_by_role("button", name="Play a practice game").click()
    reach(page, 1)
    return page


def test_enter_alone_plays_a_period_and_the_result_adds_up(practice):
    expect(practice.get_by_role("timer")).to_contain_text(":")
    practice.keyboard.press("Enter")
    reach(practice, 2)

    def dollars(name):
        text = shown(practice, name).inner_text()
        return float(text.replace("−", "-").replace("$", "").replace(",", ""))

    parts = [dollars(name) for name in ("revenue", "fuel", "standby", "recall", "interest")]
    assert sum(parts) == pytest.approx(dollars("earnings"), abs=0.03)
    assert (parts[2], parts[4]) == (-100, -1000)
    for chart in ("You offer 20 MW at", "Price by period. Mean", "Earnings by period. Mean"):
        expect(practice.get_by_role("img", name=chart).locator("svg")).to_be_visible()
    expect(practice.locator("#spoken")).to_contain_text("Period 2. The forecast is")
    assert fits_the_screen(practice)


def test_an_invalid_offer_is_explained_beside_its_field_and_nothing_typed_is_lost(practice):
    typed = ["$21,5", "81", "abc", "", "-3"]
    for block, text in enumerate(typed, 1):
        price(practice, block).fill(text)
    practice.keyboard.press("Enter")
    causes = {2: "above the cap of $80", 3: "as a number", 4: "or withhold", 5: "below $0"}
    for block, cause in causes.items():
        expect(practice.locator(f"#error-{block}")).to_contain_text(cause)
        expect(price(practice, block)).to_have_attribute("aria-invalid", "true")
    expect(price(practice, 2)).to_be_focused()
    assert [price(practice, block).input_value() for block in range(1, 6)] == typed

    # By keyboard alone: mend block 2, and withhold the rest.
    practice.keyboard.type("80")
    practice.keyboard.press("Tab")
    for key in ["Tab", "Tab", "Space"] * 3 + ["Enter"]:
        practice.keyboard.press(key)
    reach(practice, 2)
    practice.reload()
    reach(practice, 2)
    assert [price(practice, block).input_value() for block in (1, 2)] == ["21.5", "80"]
    expect(practice.get_by_label("Withhold block 5")).to_be_checked()


def test_an_offer_made_offline_is_sent_on_reconnecting(practice):
    other_tab = practice.context.new_page()
    other_tab.goto(practice.url)
    reach(other_tab, 1)
    practice.context.set_offline(True)
    expect(practice.get_by_text("You are offline")).to_be_visible()
    price(practice, 5).fill("77")
    practice.keyboard.press("Enter")
    expect(practice.get_by_text("Not sent yet")).to_be_visible()
    practice.context.set_offline(False)
    reach(other_tab, 2)
    expect(price(other_tab, 5)).to_have_value("77")
    expect(practice.get_by_text("You are offline")).to_be_hidden()


def test_the_instructor_steers_a_session_of_two_rounds(server, new_page):
    monitor = new_page(phone=True)
    server.sign_in(monitor)
    server.create_course(monitor)
    path, code = ask(server, TWO_ROUNDS)
    monitor.goto(server.url + path)
    ada = join(new_page(), server, code, "<b>Ada</b>")
    expect(ada.get_by_role("heading", name="You are in, <b>Ada</b>")).to_be_visible()
    expect(monitor.get_by_role("link", name="<b>Ada</b>")).to_be_visible()
    monitor.get_by_role("button", name="Start the session").click()
    reach(ada, 1)
    price(ada, 1).fill("12")

    monitor.get_by_role("button", name="Pause").click()
    expect(ada.get_by_text("stopped the clock")).to_be_visible()
    monitor.get_by_label("Announcement").fill("<i>Look up</i>")
    monitor.keyboard.press("Enter")
    expect(ada.get_by_text("<i>Look up</i>")).to_be_visible()
    monitor.get_by_role("button", name="Resume").click()
    monitor.get_by_role("button", name="Advance all markets").click()
    expect(ada.get_by_text("Time ran out")).to_be_visible()
    expect(price(ada, 1)).to_have_value("12")

    ben = join(new_page(), server, code, "Ben")
    monitor.get_by_role("button", name="Seat 1 latecomer").click()
    reach(ben, 2)
    seat_url = ben.url
    ben.goto("about:blank")
    monitor.get_by_role("button", name="To agent Ben").click()
    expect(monitor.get_by_role("button", name="Hand back Ben")).to_be_visible()
    assert fits_the_screen(monitor)
    ada.keyboard.press("Enter")
    expect(ada.get_by_role("dialog")).to_contain_text("paid its own price")
    ada.keyboard.press("Enter")
    expect(price(ada, 1)).to_have_value("25")
    expect(price(ada, 2)).to_have_count(0)

    ben.goto(seat_url)
    ben.get_by_role("button", name="Begin").click()
    ben.get_by_role("button", name="Take my seat back").click()
    expect(monitor.get_by_text("Deciding")).to_have_count(2)
    monitor.on("dialog", lambda question: question.accept())
    monitor.get_by_role("button", name="End the session").click()
    ada.get_by_role("link", name="Continue").click()
    expect(ada.get_by_role("heading", name="Thank you for playing")).to_be_visible()
