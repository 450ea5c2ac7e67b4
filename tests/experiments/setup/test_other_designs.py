"""Every registered design, and a made-up one whose rules and columns are awkward."""

from types import SimpleNamespace
from typing import Literal

import pytest
from django.utils.html import escape
from pydantic import Field

from experiments.debrief.exports import TABLES
from experiments.setup.designs import guide_to
from market.blocks.market import BlockMarket
from market.blocks.rules import BlockRules
from market.designs import DESIGNS, parse_rules
from market.rules import Section
from tests.experiments.live.helpers import AT_COST, client_of, seat_of, submit
from tests.experiments.research.studies import begin, play, table
from tests.experiments.setup.pages import Page


class Carbon(Section):
    tax: float = 3
    rebated: bool = False


class OtherRules(BlockRules):
    market: Literal["carbon_pool"] = "carbon_pool"
    carbon: Carbon = Carbon()
    hours: tuple[int, ...] = Field((1, 2), description="Hours on sale")
    areas: Literal[1, 2] = 1
    grid: str = Field("a\nb", json_schema_extra={"multiline": True})


class OtherMarket(BlockMarket):
    result_columns = {"earnings": "Gain", "seat": "Clashes", "forecast": "Clashes too"} | {
        f"extra_{number}": "More" for number in range(9)
    }
    total_columns = dict.fromkeys(("a", "b", "spot_price", "d", "e", "period"), "A total")


@pytest.fixture
def page(owner, course, monkeypatch):
    design = SimpleNamespace(title="Carbon pool", rules=OtherRules, market=OtherMarket)
    monkeypatch.setitem(DESIGNS, "carbon_pool", design)
    return Page(owner, course, "carbon_pool")


def test_its_form_has_every_rule(page):
    assert page.values["rules-hours"] == "hours = [1, 2]"
    assert '<textarea name="rules-grid"' in page.change({}).text
    changes = {"rules-hours": "hours = [7]", "rules-areas": "2", "rules-carbon.rebated": "True"}
    rules = page.create(changes).plan.treatments[0].rules
    assert (rules["market"], rules["hours"], rules["areas"]) == ("carbon_pool", [7], 2)
    assert rules["carbon"] == {"tax": 3, "rebated": True}


def test_it_has_instructions_a_debrief_and_exports(page, owner):
    session = page.create({"rules-periods": "2", "quiz": "on"})
    overview = owner.get(f"/sessions/{session.pk}/setup/").text
    assert all(
        text in overview for text in ("Your terms", "More. Likewise 8 more", "How many seats")
    )
    play(begin(session, "Ada"), [AT_COST], 2)

    debrief = owner.get(f"/sessions/{session.pk}/debrief/")
    assert debrief.context["outcomes"][0].charts[0].title == "Spot price"
    assert debrief.context["period_charts"][0].series[0].points[-1] == (600, 60)
    assert "Label the players" not in debrief.text
    offer, period = table(owner, session, "offers")[0], table(owner, session, "periods")[0]
    assert (offer["seat"], offer["result_seat"]) == ("1", period["spot_price"])
    assert offer["forecast"] == period["a"] != offer["result_forecast"]
    assert (period["period"], period["market_period"]) == ("1", "0.0")


@pytest.mark.parametrize("design", [name for name in DESIGNS if name != "blocks"])
def test_a_real_design_goes_from_its_form_to_its_exports(design, owner, course):
    session = Page(owner, course, design).create({"quiz": "on"})
    assert session.plan.treatments[0].rules == parse_rules({"market": design}).as_data()
    assert owner.get(f"/sessions/{session.pk}/setup/").context["questions"]
    (person,) = begin(session, "Ada")
    seat = seat_of(person)
    market = seat.game.market
    told = client_of(person).get(f"{session.play_url}instructions/").text
    assert all(escape(each.title) in told for each in guide_to(market).instructions(seat.position))
    for _ in range(2):
        submit(person, market.default_offer(seat.position))

    assert "period 2 of 2" in owner.get(f"/sessions/{session.pk}/debrief/").text
    tables = {name: table(owner, session, name) for name in TABLES}
    cleared = [row for row in tables["offers"] if row["cleared"] == "1"]
    assert len(cleared) == 2 * market.seats
    own = sum(float(row["earnings"]) for row in cleared if row["name"] == "Ada")
    assert own == pytest.approx(seat_of(person).earnings)
    assert [row["role"] for row in tables["seats"]] == list(market.roles)
