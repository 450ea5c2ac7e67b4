import csv
import io
import re
import tomllib

import pytest

from market import open_market
from market.designs import parse_rules
from tests.support.engine import agent
from tournament import run_tournament
from tournament.folder import Folder
from tournament.pages import author_page, replay_page

NAME = "=</script><img src=x onerror=alert(1)> $x$"
SEED = 987_654_321


@pytest.fixture(scope="module")
def result():
    entrants = [
        agent("print('<b>mine</b>')\nassert view.period != 3", name=NAME),
        agent("print('a secret')", name="rival"),
        agent(top="nothing", name="broken"),
        "SS",
    ]
    return run_tournament(entrants, open_market({"periods": 12}), seed=SEED, for_authors=True)


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("out")
    Folder(path).write(result)
    (path / "game.html").write_text(replay_page(result, 1), encoding="utf-8")
    return path


@pytest.mark.parametrize("phone", [False, True])
def test_the_report_stands_alone_and_holds_all_that_a_grade_needs(result, folder, new_page, phone):
    page, requests = new_page(phone=phone), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "report.html").as_uri())
    assert len(requests) == 1
    assert page.locator("#standings tbody th").all_inner_texts() == [s.name for s in result.ranking]
    assert page.locator("img").count() == 0
    assert page.locator("svg.lines").count() == 3 * 12
    text = page.inner_text("main")
    for expected in ("line 3: AssertionError", "NameError", str(SEED), "WS (standardized)"):
        assert expected in text
    assert result.sellers[result.indexes["rival"]].digest in text
    assert parse_rules(tomllib.loads(page.inner_text("#rules"))) == result.market.rules
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def test_a_replay_shows_the_supply_curve_period_by_period(result, folder, new_page):
    page, game = new_page(), result.replay(1)
    page.goto((folder / "game.html").as_uri())
    page.get_by_role("button", name="Next").click()
    assert page.inner_text("#period-number") == "2"
    assert f"{game.total('load')[1].round(2):g}" in page.inner_text("#totals")
    offers = [price for seat in range(6) for price in game.offers(seat)[1] if price is not None]
    assert page.locator("#supply rect").count() == len(offers)
    assert NAME in page.inner_text("#results")


def test_an_authors_page_holds_their_own_and_nothing_of_rivals(result):
    page = author_page(result, NAME)
    assert "&lt;b&gt;mine&lt;/b&gt;" in page
    assert "period 3: agent.py, line 3: AssertionError" in page
    assert "Standardized agents in your seat" in page
    assert not re.search(rf"a secret|\brival\b(?!')|{SEED}", page)
    assert "NameError" in author_page(result, "broken")


def test_the_csv_keeps_names_as_text_and_lists_the_rejected(folder):
    rows = list(csv.DictReader(io.StringIO((folder / "standings.csv").read_text("utf-8-sig"))))
    assert [row["name"] for row in rows if NAME in row["name"]] == [f"'{NAME}"]
    assert rows[-1]["name"] == "broken"
    assert rows[-1]["note"].startswith("rejected: ")
    assert len(list((folder / "authors").iterdir())) == 4
