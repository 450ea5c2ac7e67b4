"""People and uploaded agents in both roles of the day-ahead and real-time markets, in Chromium."""

from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, reach, shown

SESSION = """
from market.intake import read_agent
from market.shipped import EXAMPLES
course = Course.objects.get()
agent = {"agent": store_agent(course, read_agent(EXAMPLES / "two-settlement" / "hedger.py")).pk}
steady = {"swing": 0, "noise": 0}
rules = {"market": "two-settlement", "sellers": 2, "buyers": 2, "periods": 2, "load": steady}
treatment = {"rules": rules, "lineup": [{}, agent, {}, agent]}
session = started(course, 2, treatments=[treatment], period_seconds=600)
people = [seat_of(person) for person in session.participants.all()]
links = {seat.position: seat.participant.personal_url for seat in people}
print(json.dumps([session.get_absolute_url(), links[0], links[2]]))
"""
RECORD = """
assert_equals_replay(game := Game.objects.get())
print(json.dumps([[[o.offer, o.fault] for o in row] for row in cleared_offers(game)]))
"""


def test_a_seller_and_a_buyer_trade_while_the_instructor_watches(server, new_page):
    pages = teacher, seller, buyer = new_page(), new_page(), new_page(phone=True)
    server.sign_in(teacher)
    server.create_course(teacher)
    for page, link in zip(pages, ask(server, SESSION), strict=True):
        page.goto(server.url + link)
    teacher.get_by_role("link", name="Market monitor").click()
    expect(teacher.get_by_text("No period has been played yet")).to_be_visible()

    reach(seller, 1)
    seller.get_by_label("Day-ahead MW").fill("101")
    seller.get_by_label("Real-time price").fill("$42,5")
    seller.keyboard.press("Enter")
    expect(seller.get_by_text("Enter from 0 to 100 MW.")).to_be_visible()
    seller.keyboard.type("50")
    seller.keyboard.press("Enter")
    reach(buyer, 1)
    expect(buyer.get_by_label("Real-time price")).to_be_hidden()
    buyer.get_by_label("Day-ahead MW").fill("40")
    buyer.keyboard.press("Enter")

    # 100 MW trade at the agent's $36, and the buyer's last 20 MW at the seller's $42.50.
    expect(shown(seller, "earnings")).to_have_text("$1,250")
    expect(shown(buyer, "earnings")).to_have_text("$1,910")
    for chart in ("Day-ahead market", "Real-time market", "Prices", "Volumes"):
        expect(teacher.get_by_role("img", name=chart)).to_be_visible()
    assert all(map(fits_the_screen, pages))

    buyer.get_by_role("button", name="Moving average: 60 MW").click()
    for page in (seller, buyer):
        page.get_by_role("button", name="Submit offer").click()
    expect(buyer.get_by_text("The game is over", exact=True)).to_be_visible()
    expect(shown(buyer, "real_time_price")).to_have_text("no trade")
    assert ask(server, RECORD)[1] == [
        [{"mw": 50, "price": 20, "real_time_price": 42.5}, ""],
        [{"mw": 100, "price": 36, "real_time_price": 45}, ""],
        [{"mw": 60, "price": 70}, ""],
        [{"mw": 60, "price": 70}, ""],
    ]
