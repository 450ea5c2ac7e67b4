"""Two people and an uploaded agent play companies with portfolios, in Chromium."""

from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, reach, shown

SESSION = """
from market.intake import read_agent
from market.shipped import EXAMPLES
from tests.support.people import make_instructor
course = make_instructor("Owner").owned_courses.create(name="Power markets")
agent = store_agent(course, read_agent(EXAMPLES / "portfolio" / "prober.py"))
rules = {
    "market": "portfolio",
    "periods": 3,
    "companies": [["coal", "gas-turbine"], ["combined-cycle", "combined-cycle"], ["coal"]],
    "load": {"mean": 1200, "spread": 0, "error": 0},
}
treatment = {"rules": rules, "lineup": [{}, {}, {"agent": agent.pk}]}
session = started(course, 2, treatments=[treatment], period_seconds=600)
print(json.dumps([person.personal_url for person in session.participants.all()]))
"""
RECORD = """
assert_equals_replay(game := Game.objects.get())
print(json.dumps([[[o.offer, o.fault, o.result] for o in row] for row in cleared_offers(game)]))
"""


def test_people_price_units_and_hours_beside_an_uploaded_agent(server, new_page):
    pages = [new_page(), new_page(phone=True)]
    for page, link in zip(pages, ask(server, SESSION), strict=True):
        page.goto(server.url + link)
        reach(page, 1)
    coal, gas = sorted(pages, key=lambda page: -page.get_by_role("group", name="Coal").count())

    first, second = (coal.get_by_label(f"Price of Coal, block {block}") for block in (1, 2))
    first.fill("$25,5")
    coal.get_by_label("Withhold Gas turbine, block 1").check()
    coal.get_by_label("Hours to price").select_option("Peak, hours 18–21")
    second.fill("181")
    coal.get_by_label("Hours to price").select_option("All day")
    expect(second).to_have_attribute("placeholder", "varies")
    coal.get_by_role("button", name="Submit offer").click()
    expect(coal.locator("#error-0")).to_contain_text("Coal, block 2: enter a price from $0 to $180")
    expect(second).to_be_focused()
    expect(second).to_have_value("181")
    coal.keyboard.type("150")
    coal.keyboard.press("Enter")
    gas.get_by_role("group", name="Combined cycle 2").get_by_role("button", name="+5").click()
    for period in (2, 3):
        gas.get_by_role("button", name="Submit offer").click()
        reach(gas, period)
        reach(coal, period)
        coal.get_by_role("button", name="Submit offer").click()
    gas.get_by_role("button", name="Submit offer").click()
    expect(coal.get_by_text("The game is over", exact=True)).to_be_visible()

    days = ask(server, RECORD)
    (hourly, _, result), (all_day, _, _), _ = days[-1]
    assert hourly == days[0][0][0]
    assert [prices[1] for prices in hourly] == [11.88] * 17 + [150] * 4 + [11.88] * 3
    assert {(prices[0], prices[5]) for prices in hourly} == {(25.5, None)}
    assert all_day == [47.8, 29.8, 29.8, 30.25, 31.35, 52.8, 34.8, 34.8, 35.25, 36.35]
    assert [day[2][0][0] for day in days] == [19.75, 21.75, 23.75]
    assert not any(day[2][1] for day in days)
    expect(shown(coal, "earnings")).to_have_text(f"${result['earnings']:,.0f}")
    expect(shown(coal, "share")).to_have_text(f"{result['share']:.1f}%")
    for chart in ("Price by hour", "Forecast load by hour", "Market share by day"):
        expect(coal.get_by_role("img", name=chart).locator("svg")).to_be_visible()
    assert all(map(fits_the_screen, pages))
