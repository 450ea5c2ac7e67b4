"""The system's Chromium, driven by Playwright."""

import os
import shutil

import pytest

LAPTOP = {"width": 1280, "height": 800}
PHONE = {"width": 375, "height": 720}
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def browser():
    """One a module: Playwright's event loop must be gone before async or database tests run."""
    from playwright.sync_api import expect, sync_playwright

    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (executable := next(found, None)) is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=executable, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Open a page with cookies of its own. A script error or a CSP breach fails the test."""
    contexts, problems = [], []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            problems.append(message.text)

    def open_page(*, phone=False):
        context = browser.new_context(viewport=PHONE if phone else LAPTOP, has_touch=phone)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("console", note_breach)
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
