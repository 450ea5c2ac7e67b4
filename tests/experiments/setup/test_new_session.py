import pytest

from experiments.live.models import Session
from experiments.research.models import procedure_of
from experiments.setup.presets import presets
from experiments.submissions.library import store_agent
from market.code import AgentCode
from tests.experiments.setup.pages import Fields, Page
from tests.support.site import AT_COST


@pytest.fixture
def page(owner, course):
    return Page(owner, course)


@pytest.mark.parametrize("preset", presets())
def test_every_preset_makes_a_session_untouched(owner, course, preset):
    session = Page(owner, course, preset).create()
    assert (session.title, session.course) == (presets()[preset].title, course)
    assert session.plan.seats_people
    assert "Your task" in owner.get(f"/sessions/{session.pk}/setup/").text


def test_the_papers_protocol_gives_everyone_each_scenario_on_one_load(owner, course):
    plan = Page(owner, course, "paper").create().plan
    assert [seat.builtin for seat in plan.treatments[2].seats] == ["", *["SS"] * 4, "MC"]
    orders = list(zip(*(round_.treatments for round_ in plan.rounds), strict=True))
    assert len(set(orders)) == 6
    assert all(sorted(order) == list(range(6)) for order in orders)
    assert (plan.same_load, plan.is_solo) == ("session", True)


def test_a_varied_rule_differs_and_the_rest_are_shared(owner, course):
    plan = Page(owner, course, "pricing").create({"rules-price_cap": "100"}).plan
    rules = [(each.rules["pricing"], each.rules["price_cap"]) for each in plan.treatments]
    assert rules == [("last-accepted", 100), ("pay-as-bid", 100)]
    assert [round_.treatments for round_ in plan.rounds] == [(0,), (1,)]


def test_seats_take_people_standardized_and_uploaded_agents(page, course):
    agent = store_agent(course, AgentCode("mine", {"agent.py": AT_COST.encode()}))
    plan = page.create({"t0-seat2": f"agent:{agent.pk}", "t0-seat6": "builtin:SS2"}).plan
    seats = [seat.agent or seat.builtin for seat in plan.treatments[0].seats]
    assert seats == ["", agent.pk, "", "", "", "SS2"]


def test_another_courses_agent_is_refused(page, instructor):
    other = instructor.owned_courses.create(name="Other")
    agent = store_agent(other, AgentCode("theirs", {"agent.py": AT_COST.encode()}))
    assert "Seat 2: Select a valid choice" in page.submit({"t0-seat2": f"agent:{agent.pk}"}).text
    assert not Session.objects.exists()


def test_seats_and_load_follow_the_number_of_sellers(page):
    unchanged = page.submit({"only_seats": "1", "rules-price_cap": "90"})
    assert unchanged.status_code == 204
    preview = page.change({"only_seats": "1", "rules-sellers": "3", "rules-load.error": "5"})
    assert "200 to 270 MW" in preview.text
    assert [key for key in page.values if "seat" in key] == ["t0-seat1", "t0-seat2", "t0-seat3"]
    assert not Session.objects.exists()
    assert page.create().plan.treatments[0].rules["load"] == {"mean": 235, "spread": 30, "error": 5}


def test_treatments_are_added_as_copies_and_removed(page):
    page.change({"t0-seat6": "builtin:SS", "add": "1"})
    page.change({"varied": ["recall_cost"], "add": "1"})
    assert page.values["t2-rules-recall_cost"] == "10"
    page.change({"t2-name": "Dear recall", "t2-rules-recall_cost": "40", "remove": "1"})
    plan = page.create({"practice": "3", "repeats": "2", "groups": "reshuffled"}).plan
    kept = [(t.name, t.rules["recall_cost"], t.seats[5].builtin) for t in plan.treatments]
    assert kept == [("Treatment 1", 10, "SS"), ("Dear recall", 40, "SS")]
    rounds = [(r.treatments, r.periods, r.practice, r.reshuffle) for r in plan.rounds]
    assert rounds == [
        ((0, 1), 3, True, False),
        ((0, 1), None, False, False),
        ((0, 1), None, False, True),
    ]


@pytest.mark.parametrize(
    "typed", ["50, 10\r\n70, 35.5", "mw\tcost\n50\t10\n\n70\t35.5\n", "50;10\n 70  35.5"]
)
def test_blocks_are_typed_or_pasted(page, typed):
    rules = page.create({"rules-blocks": typed}).plan.treatments[0].rules
    assert rules["blocks"] == [{"mw": 50, "cost": 10}, {"mw": 70, "cost": 35.5}]


def test_a_load_file_is_copied_and_its_limits_are_explained(page, course):
    values = {"load": [4000, 5000, 6000], "forecast": None}
    load = course.load_uploads.create(name="grid.csv", values=values, periods=3)
    assert "ends the game after 3 periods" in page.change({"load_file": load.pk}).text
    refused = page.submit({"scale_load": ""}).text
    assert "far beyond" in refused
    assert "--scale-load" not in refused
    session = page.create()
    load.delete()
    assert session.plan.treatments[0].open_market().load.load == [410, 470, 530]


def test_the_procedure_is_stored(page):
    answers = {"consent": "May we?", "survey": "Why?\n\nAge | young | old", "paid": "on"}
    procedure = procedure_of(page.create(answers | {"pay-floor": "7.50"}))
    assert [(item.question, item.choices) for item in procedure.survey] == [
        ("Why?", ()),
        ("Age", ("young", "old")),
    ]
    assert (procedure.consent, procedure.payment.least) == ("May we?", 7.5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"title": " "}, "Title: This field is required"),
        ({"rules-periods": "0"}, "periods"),
        ({"rules-sellers": "100000"}, "sellers"),
        ({"rules-price_cap": "50"}, "is above"),
        ({"rules-interest": "nan"}, "Interest: Enter a number"),
        ({"rules-blocks": "20, 20\n20, 30, 5"}, "Line 2 should give mw, cost"),
        ({"rules-blocks": "20, inf"}, "blocks[1].cost"),
        ({"rules-seller_blocks": "[["}, "not valid TOML"),
        ({"rules-load.mean": "10"}, "below zero"),
        ({"repeats": "50", "practice": "2"}, "51 games each"),
        ({"survey": "| yes | no"}, "Line 1 needs a question"),
        ({"paid": "on", "pay-exchange_rate": "0"}, "Exchange rate"),
        ({"t0-name": "A", "t1-name": "A"}, "a name of its own"),
        ({"t1-name": "B", "arrangement": "counterbalanced", "groups": "reshuffled"}, "fixed"),
    ],
)
def test_a_mistake_is_named_and_nothing_typed_is_lost(page, changes, cause):
    response = page.submit(changes | {"notes": "Keep this", "t0-seat4": "builtin:WS"})
    assert cause in " ".join(response.context["draft"].mistakes)
    assert "The session was not created" in response.text
    kept = Fields(response).values
    assert (kept["notes"], kept["t0-seat4"]) == ("Keep this", "builtin:WS")
    assert not Session.objects.exists()


def test_a_copy_has_the_same_design_and_a_seed_of_its_own(page, owner):
    first = page.create({"consent": "May we?"})
    owner.post(f"/sessions/{first.pk}/copy/")
    copy = Session.objects.first()
    assert (copy.plan, procedure_of(copy)) == (first.plan, procedure_of(first))
    assert copy.seed != first.seed
