"""Two people play the nodal market in Chromium: one in the load pocket, one outside it."""

from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, join, reach, shown

SESSION = """
rules = {"market": "nodal", "periods": 2, "units": [6, 1, 2, 3], "owners": {"seats": [2]}}
lineup = [{}, {}, {"builtin": "MC"}, {"builtin": "QL"}]
treatment = {"rules": rules | {"load": {"low": 0.95}}, "lineup": lineup}
session = lobby(Course.objects.get(), 0, treatments=[treatment], period_seconds=600)
print(json.dumps([session.get_absolute_url(), session.code]))
"""


def dollars(page, name):
    text = shown(page, name).inner_text()
    return float(text.replace("−", "-").replace("$", "").replace(",", ""))


def test_people_choose_markups_and_see_prices_congestion_and_mitigation(server, new_page):
    instructor = new_page()
    server.sign_in(instructor)
    server.create_course(instructor)
    monitor, code = ask(server, SESSION)
    pages = [join(new_page(phone=name == "Bo"), server, code, name) for name in ("Al", "Bo")]
    for page in pages:
        expect(page.get_by_role("heading", name="You are in")).to_be_visible()
    instructor.goto(server.url + monitor)
    instructor.get_by_role("button", name="Start").click()
    for page in pages:
        reach(page, 1)
    inside, owner = sorted(pages, key=lambda page: "bus 7" not in shown(page, "unit").inner_text())

    inside.get_by_label("Energy markup").fill("250")
    inside.keyboard.press("Enter")
    expect(inside.get_by_text("Enter a number from 0 to 100%.")).to_be_visible()
    inside.get_by_label("Energy markup").fill("40,5")
    inside.keyboard.press("Enter")
    owner.get_by_label("Reserve markup").fill("2")
    owner.get_by_role("button", name="Submit offer").click()

    for page in pages:
        reach(page, 2)
        expect(page.locator("#grid-map .place")).to_have_count(7)
        expect(page.locator("#congestion")).to_contain_text("bus 5 to 6 for")
        assert page.locator("#grid-map .link.congested").count() >= 1
        expect(page.locator("#grid-map .own")).to_contain_text(shown(page, "price").inner_text())
        assert fits_the_screen(page)
    expect(inside.get_by_label("Energy markup")).to_have_value("40.5")
    expect(inside.locator("#mitigated")).to_contain_text("Your markup was cut to 10%")
    expect(owner.locator("#mitigated")).to_be_hidden()
    assert dollars(inside, "price") > dollars(owner, "price")
    parts = ("revenue", "reserve_revenue", "cost", "retail", "purchases")
    assert abs(sum(dollars(owner, part) for part in parts) - dollars(owner, "earnings")) <= 3
    assert dollars(owner, "retail") > 0

    for page in pages:
        page.get_by_role("button", name="Submit offer").click()
    expect(inside.get_by_role("heading", name="The game is over")).to_be_visible()
