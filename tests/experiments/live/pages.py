"""What a student does in a browser, and what the tests ask of a real server's database."""

import json

from playwright.sync_api import expect

HELPERS = """
import json
from experiments.courses.models import Course
from experiments.live.models import *
from experiments.submissions.library import store_agent
from market.code import AgentCode
from tests.experiments.live.helpers import *
"""


def ask(server, source):
    """Run code on the server's database, and read what it prints as JSON."""
    return json.loads(server.python(HELPERS + source))


def join(page, server, code, name):
    page.goto(server.url)
    page.locator("form[action='/join/'] input[name=code]").fill(code)
    page.keyboard.press("Enter")
    page.get_by_label("Your name").fill(name)
    page.keyboard.press("Enter")
    return page


def shown(page, name):
    return page.locator(f"[data-show={name}]").last


def reach(page, period):
    expect(shown(page, "period")).to_have_text(str(period))


def price(page, block):
    return page.get_by_label(f"Price of block {block}")


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")
