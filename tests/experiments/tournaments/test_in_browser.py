"""Assignments and tournaments in Chromium, on a real server with its workers."""

import re

from playwright.sync_api import expect

from tests.support.site import AT_COST


def python_file(source):
    return {"name": "mine.py", "mimeType": "text/x-python", "buffer": source.encode()}


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_a_students_upload_to_the_report_through_a_kill(server, new_page):
    teacher, student = new_page(), new_page(phone=True)
    server.sign_in(teacher)
    server.create_course(teacher)
    teacher.get_by_role("button", name="Add the example agents").click()
    teacher.get_by_role("link", name="New assignment").click()
    teacher.get_by_label("Title").fill("Bidding")
    teacher.get_by_label("Periods in a game").fill("30")
    teacher.get_by_role("button", name="Create assignment").click()

    student.goto(server.url)
    student.get_by_label("Assignment code").fill(teacher.locator(".join-code").inner_text())
    student.get_by_role("button", name="Open").click()
    student.get_by_label("Your name").fill("Student A")
    student.get_by_role("button", name="Take part").click()
    student.get_by_label("A name for it").fill("Sparky")
    student.get_by_label("Your agent").set_input_files(python_file(AT_COST.replace("cost", "kost")))
    student.get_by_role("button", name="Upload and try it").click()
    expect(student.get_by_text("line 2: AttributeError")).to_be_visible(timeout=120_000)
    assert fits_the_screen(student)
    student.get_by_role("link", name="Upload a new version").click()
    student.get_by_label("Your agent").set_input_files(python_file(AT_COST))
    student.get_by_role("button", name="Upload and try it").click()
    expect(student.get_by_text("It earns most like MC")).to_be_visible()

    teacher.get_by_role("link", name="New tournament").click()
    teacher.get_by_label("Your agents: all").check()
    expect(teacher.locator("#estimate-complete")).to_contain_text("1,716 games, likely")
    for name in ("at_cost", "bandit", "cautious", "gambler", "stepper"):
        teacher.get_by_label(name).uncheck()
    expect(teacher.locator("#estimate-complete")).to_contain_text("28 games, likely")
    teacher.get_by_role("button", name="Start the tournament").click()
    expect(teacher.get_by_text(re.compile(r": \d+ of \d+"))).to_be_visible()
    server.kill()
    server.start()
    expect(teacher.get_by_role("link", name="Open the report")).to_be_visible(timeout=180_000)
    ranking = teacher.get_by_role("rowheader").all_inner_texts()
    assert (len(ranking), ranking[-1]) == (8, "greedy")
    teacher.get_by_role("button", name="Publish").click()

    teacher.get_by_role("link", name="Open the report").click()
    standings = teacher.get_by_role("table").first.locator("tbody tr")
    expect(standings).to_contain_text(ranking)
    expect(standings.filter(has_text="Sparky")).to_contain_text("MC")
    expect(standings.filter(has_text="speculator").first).to_contain_text("SS")
    teacher.locator('a[href*="/games/"]').first.click()
    expect(teacher.get_by_role("heading", name=re.compile(r"Game \d+ of 28"))).to_be_visible()

    student.get_by_role("link", name="My assignments").click()
    expect(student.get_by_text(f"Rank {ranking.index('Sparky') + 1},")).to_be_visible()
    student.get_by_role("link", name="Bidding tournament").click()
    expect(student.get_by_role("heading", level=1)).to_contain_text("Sparky")
    assert "Traceback" not in server.output
