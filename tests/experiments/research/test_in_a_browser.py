"""One session on a real server, from its creation through consent to payment."""

import csv
import re

import openpyxl
from playwright.sync_api import expect

from tests.experiments.research.audit import audit

NAME = "=1+1 <b>Ada</b>"
ANSWERS = ("$60", "$40", "$20", "$780", "It can be recalled, and is then paid for its output")


def follow(page, name):
    page.get_by_role("link", name=name).click()


def press(page, name):
    """By keyboard: Tab must reach the button."""
    button = page.get_by_role("button", name=name)
    button.wait_for()
    for _ in range(40):
        if button.evaluate("button => button === document.activeElement"):
            page.keyboard.press("Enter")
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {name}")


def arrive_at(page, heading):
    expect(page.get_by_role("heading", name=heading, level=1)).to_be_visible()
    audit(page)


def at_both_widths(page, heading):
    laptop = page.viewport_size
    arrive_at(page, heading)
    page.set_viewport_size({"width": 375, "height": 720})
    audit(page)
    page.set_viewport_size(laptop)


def create_session(page):
    follow(page, "New session")
    at_both_widths(page, "New session")
    follow(page, "Uniform against pay-as-bid")
    expect(page.get_by_label("Title")).to_have_value("Uniform against pay-as-bid")
    page.get_by_role("spinbutton", name="Periods").fill("2")
    page.get_by_label("Seconds for an offer").fill("")
    page.get_by_label("Check understanding").check()

    page.get_by_role("button", name="Add a treatment").click()
    expect(page.get_by_role("complementary")).to_contain_text(re.compile(r"Games each\s*3"))
    page.get_by_role("button", name="Remove treatment 3").click()
    expect(page.get_by_role("complementary")).to_contain_text(re.compile(r"Games each\s*2"))
    page.locator("summary", has_text="Rules").click()
    page.get_by_role("spinbutton", name="Sellers").fill("3")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Seat 4")).to_have_count(0)
    expect(page.get_by_role("complementary")).to_contain_text("195 to 275 MW")
    page.get_by_label("Seat 3").first.select_option(label="SS")

    page.locator("summary", has_text="Research").click()
    page.get_by_label("Consent form").fill("We record your offers.\n\nYou may leave at any time.")
    page.get_by_label("Exit survey").fill("How did you bid?\nWas it clear? | Yes | No")
    page.get_by_label("Pay the participants").check()
    page.get_by_label("Exchange rate").fill("0")
    page.get_by_role("button", name="Create session").click()
    expect(page.get_by_role("alert")).to_contain_text("Exchange rate")
    at_both_widths(page, "New session")
    page.get_by_label("Exchange rate").fill("100")
    page.get_by_label("Exchange rate").press("Enter")
    return page.get_by_label("Link to join").input_value()


def come_to_the_lobby(page, link, name):
    page.goto(link)
    page.get_by_label("Your name").fill(name)
    press(page, "Join")
    arrive_at(page, "Your consent")
    press(page, "I agree")
    arrive_at(page, "Instructions")
    press(page, "Continue")
    arrive_at(page, "A short quiz")
    for first in ("$70", ANSWERS[0]):
        for group, answer in zip(
            page.get_by_role("group").all(), (first, *ANSWERS[1:]), strict=False
        ):
            group.get_by_label(answer, exact=True).press("Space")
        press(page, "Check my answers")
        if first != ANSWERS[0]:
            expect(page.get_by_role("alert")).to_contain_text("1 answer needs another look")
            audit(page)
    expect(page.get_by_role("heading", name=f"You are in, {name}")).to_be_visible()


def play(pages):
    for turn, period in enumerate("1212"):
        for page in pages:
            if turn == 2:
                page.get_by_role("button", name="Begin").click()
            expect(page.locator("[data-show=period]")).to_have_text(period)
            page.locator("#blocks input").first.press("Enter")


def collect_payment(page):
    follow(page, "Continue")
    arrive_at(page, "Before you go")
    page.get_by_label("How did you bid?").fill("=cheaply")
    page.get_by_label("Yes").press("Space")
    press(page, "Send my answers")
    arrive_at(page, "Thank you for taking part")
    return page.get_by_role("definition").inner_text().removesuffix(" USD")


def download(page, name):
    with page.expect_download() as started:
        follow(page, name)
    return started.value.path()


def test_from_consent_to_payment_and_the_debrief(server, new_page):
    teacher, laptop, phone = new_page(), new_page(), new_page(phone=True)
    server.sign_in(teacher)
    server.create_course(teacher)
    link = create_session(teacher)
    monitor = teacher.url
    come_to_the_lobby(laptop, link, NAME)
    come_to_the_lobby(phone, link, "Bo")
    teacher.get_by_role("button", name="Start the session").click()
    play([laptop, phone])
    promised = [collect_payment(page) for page in (laptop, phone)]

    teacher.goto(monitor)
    with download(teacher, "Download CSV").open(encoding="utf-8-sig") as file:
        offers = list(csv.DictReader(file))
    for name, amount in zip((f"'{NAME}", "Bo"), promised, strict=True):
        earned = [float(row["earnings"]) for row in offers if row["name"] == name]
        assert len(earned) == 4
        assert abs(float(amount) - max(5, 5 + sum(earned) / 100)) < 0.006
    follow(teacher, "Links and payments")
    at_both_widths(teacher, "Links and payments")
    expect(teacher.get_by_role("row", name=NAME)).to_contain_text(promised[0])

    teacher.goto(monitor)
    follow(teacher, "Debrief")
    teacher.get_by_role("button", name="Label the players").click()
    expect(teacher.get_by_role("link", name="Labels by name")).to_be_visible()
    teacher.get_by_label("Period", exact=True).fill("1")
    expect(teacher.get_by_role("heading", name="period 1 of 2")).to_be_visible()
    at_both_widths(teacher, "Debrief")
    follow(teacher, "Labels by name")
    at_both_widths(teacher, "Labels by name")
    follow(teacher, NAME)
    at_both_widths(teacher, NAME)
    phone.reload()
    follow(phone, "Your strategy")
    arrive_at(phone, "Your strategy")

    teacher.goto(monitor)
    follow(teacher, "All data")
    teacher.get_by_role("button", name="Make an Excel workbook").last.click()
    with download(teacher, "Download the workbook").open("rb") as file:
        answers = [row[-1] for row in openpyxl.load_workbook(file)["survey"].values]
    assert answers == ["answer", "=cheaply", "Yes", "=cheaply", "Yes"]
    at_both_widths(teacher, "All data")
    for path, heading in ((f"{monitor}setup/", "Set-up"), (f"{server.url}/account/tokens/", "API")):
        teacher.goto(path)
        at_both_widths(teacher, heading)
    assert "Warning" not in server.output
    assert "ERROR" not in server.output
