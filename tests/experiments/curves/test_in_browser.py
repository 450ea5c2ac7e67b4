"""From a company's offers to a student who offers steps against them, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.experiments.live.pages import ask, fits_the_screen, join, price, reach, shown
from tests.market.diffusion.samples import three_curves

SESSION = """
from experiments.submissions.models import AgentVersion
lineup = [{}, {"agent": AgentVersion.objects.get().pk}, *[{"builtin": "D-SS"}] * 4]
treatment = {"rules": {"periods": 5, "allow_steps": True}, "lineup": lineup}
session = lobby(Course.objects.get(), 0, treatments=[treatment], period_seconds=600)
print(json.dumps([session.get_absolute_url(), session.code]))
"""
OFFERS = """
first = Offer.objects.filter(period=1).order_by("seat__position")
print(json.dumps([[row.offer, row.fault] for row in first]))
"""


def test_a_student_offers_steps_against_a_fitted_company(server, new_page):
    page = new_page()
    server.sign_in(page)
    server.create_course(page)
    page.get_by_role("link", name="Fit offer curves").click()
    file = {"name": "offers.csv", "mimeType": "text/csv", "buffer": three_curves().encode()}
    page.get_by_label("CSV, text or Excel file").set_input_files(file)
    page.get_by_role("button", name="Fit the curves").click()
    steep = page.get_by_role("article", name="Steep")
    plot = steep.get_by_role("img", name="a knee at 600.0 MW")
    assert plot.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    steep.get_by_role("button", name="Add to your agents").click()
    expect(page.get_by_role("heading", name="Curve Steep")).to_be_visible()

    monitor, code = ask(server, SESSION)
    student = join(new_page(phone=True), server, code, "Ada")
    page.goto(server.url + monitor)
    expect(page.get_by_text("Ada").first).to_be_visible()
    page.get_by_role("button", name="Start").click()
    reach(student, 1)

    student.get_by_label("Your own steps").check()
    expect(price(student, 1)).to_be_hidden()
    for _ in range(3):
        student.get_by_label("Remove step 3").click()
    student.get_by_label("MW of step 1").fill("45,5")
    student.get_by_role("button", name="Add a step").click()
    expect(student.get_by_label("MW of step 3")).to_have_value("34.5")
    student.keyboard.press("Enter")
    expect(student.locator("#step-error-3")).to_contain_text("Enter a price, or remove")
    student.get_by_label("Price of step 3").fill("25")
    student.get_by_label("MW of step 3").fill("50")
    student.keyboard.press("Enter")
    expect(student.locator("#step-error-3")).to_contain_text("add up to 115.5 MW")
    student.get_by_label("MW of step 3").fill("7")
    expect(student.get_by_role("img", name="45.5 MW at $20, 7 MW at $25, 20 MW at")).to_be_visible()
    assert fits_the_screen(student)
    student.keyboard.press("Enter")
    reach(student, 2)
    expect(shown(student, "result_note")).to_contain_text("You offered 72.5 MW")

    student.reload()
    expect(student.get_by_label("MW of step 2")).to_have_value("7")
    student.get_by_label("Whole blocks").check()
    price(student, 5).fill("70")
    student.get_by_role("button", name="Submit offer").click()
    reach(student, 3)
    expect(shown(student, "result_note")).to_contain_text("You offered 100 MW")

    (own, _), (company, fault), *_ = ask(server, OFFERS)
    assert own == [[45.5, 20], [7, 25], [20, 30]]
    assert not fault
    assert sum(mw for mw, asked in company if asked <= 40) == pytest.approx(60, abs=0.1)
    assert company[-1][1] == 80
