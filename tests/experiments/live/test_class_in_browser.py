"""A class from the instructor's sign-in to the last period, in Chromium."""

from playwright.sync_api import expect

from tests.experiments.live.helpers import COUNTING_AGENT
from tests.experiments.live.pages import ask, fits_the_screen, join, price, reach, shown

RECORD = """
game = Game.objects.get()
assert_equals_replay(game)
print(json.dumps([
    {
        "name": str(seat),
        "earnings": seat.earnings,
        "offers": [offer.offer for offer in seat.offers.order_by("period")],
        "missed": seat.offers.exclude(timed_out=False, fault="").count(),
    }
    for seat in game.seats.all()
]))
"""


def set_up_session(page, server, agent_file):
    server.sign_in(page)
    server.create_course(page)
    course = page.url
    page.get_by_role("link", name="Upload agents").click()
    page.locator("input[type=file]").set_input_files(agent_file)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_role("heading", name="counter")).to_be_visible()
    page.goto(course)
    page.get_by_role("link", name="New session").click()
    page.get_by_label("Periods", exact=True).fill("200")
    page.get_by_label("Seconds for an offer").fill("600")
    page.get_by_label("Show instructions").uncheck()
    for seat, holder in enumerate(["A person", "A person", "counter", "MC", "WS", "SS"], 1):
        page.get_by_label(f"Seat {seat}", exact=True).select_option(label=holder)
    page.get_by_role("button", name="Create session").click()
    return page.locator(".join-code").inner_text()


def test_two_students_play_200_periods_beside_an_uploaded_agent(server, new_page, tmp_path):
    (agent_file := tmp_path / "counter.py").write_text(COUNTING_AGENT)
    monitor = new_page()
    code = set_up_session(monitor, server, agent_file)
    ada = join(new_page(), server, code, "Ada")
    ben = join(new_page(phone=True), server, code, "Ben")
    expect(monitor.get_by_role("heading", name="In the lobby: 2")).to_be_visible()
    monitor.get_by_role("button", name="Start the session").click()

    for period in range(1, 201):
        for page in (ada, ben):
            reach(page, period)
        if period == 50:
            price(ada, 4).fill("74.5")
            ada.get_by_label("Withhold block 5").check()
        if period == 120:
            assert fits_the_screen(ben)
            ada.reload()
            reach(ada, period)
        for page in (ada, ben):
            page.keyboard.press("Enter")

    for page in (ada, ben):
        expect(page.get_by_role("heading", name="The game is over")).to_be_visible()
    expect(monitor.locator(".page-head .badge")).to_have_text("Finished")
    seats = {seat["name"]: seat for seat in ask(server, RECORD)}
    assert set(seats) == {"Ada", "Ben", "counter", "MC", "WS", "SS"}
    assert [seat["missed"] for seat in seats.values()] == [0] * 6
    at_cost, speculating = [20, 30, 40, 50, 60], [20, 30, 40, 74.5, None]
    assert seats["Ada"]["offers"] == [at_cost] * 49 + [speculating] * 151
    assert seats["Ben"]["offers"] == [at_cost] * 200
    assert [offer[0] for offer in seats["counter"]["offers"]] == [n % 80 for n in range(1, 201)]
    for page, name in ((ada, "Ada"), (ben, "Ben")):
        total = (
            shown(page, "total").inner_text().replace("−", "-").replace("$", "").replace(",", "")
        )
        assert abs(float(total) - seats[name]["earnings"]) <= 0.5
