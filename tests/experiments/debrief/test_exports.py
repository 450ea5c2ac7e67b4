import io
import json

import openpyxl
import pytest

from experiments.debrief.exports import TABLES
from experiments.live.models import Offer
from experiments.live.play import controls
from experiments.submissions.library import store_agent
from market.code import AgentCode
from tests.experiments.live.helpers import AT_COST, arrive, client_of, let_time_pass, submit
from tests.experiments.research.studies import PAYMENT, begin, play, study, table
from tests.support import site

NAME = '=HYPERLINK("x")<i>Ada'
ANSWER = "@SUM(1)<script>mine</script>"


@pytest.fixture
def finished(course, owner):
    session = study(course, {"survey": [{"question": "<u>Why?"}], "payment": PAYMENT})
    people = begin(session, NAME, "Bo Brown")
    play(people, [[20, 30, 40, 75, None], AT_COST], 2)
    client_of(people[0]).post(f"{session.play_url}survey/", {"q1": ANSWER})
    owner.post(f"/sessions/{session.pk}/labels/start/")
    site.run_jobs()
    return session


def workbook(owner, session, kind="named"):
    url = f"/sessions/{session.pk}/data/{kind}.xlsx"
    owner.post(url)
    assert owner.get(url).status_code == 404
    site.run_jobs()
    return openpyxl.load_workbook(io.BytesIO(owner.get(url).content))


def everything(owner, session, kind):
    sheets = [list(sheet.values) for sheet in workbook(owner, session, kind)]
    return str([sheets, [table(owner, session, name, kind) for name in TABLES]])


def test_an_unfinished_session_gives_every_offer_its_time_and_its_time_outs(course, owner):
    session = study(course, treatments=[{"rules": {"periods": 5, "allow_steps": True}}])
    ada, _ = begin(session, "Ada", "Bo")
    submit(ada, [21, 31, None, None, None])
    let_time_pass(100)
    submit(ada, [[25, 33.5]])
    rows = {(row["name"], row["period"]): row for row in table(owner, session, "offers")}
    first, missed, open_ = rows["Ada", "1"], rows["Bo", "1"], rows["Ada", "2"]
    assert (first["price_2"], first["price_3"], first["timed_out"]) == ("31.0", "", "0")
    stored = Offer.objects.get(seat__participant=ada, period=1)
    assert (float(first["earnings"]), first["submitted_at"]) == (
        stored.earnings,
        str(stored.submitted_at),
    )
    assert 0 <= float(first["seconds_taken"]) <= float(open_["elapsed"])
    assert (missed["timed_out"], json.loads(missed["offer"])) == ("1", AT_COST)
    assert (open_["cleared"], open_["earnings"], open_["price_1"]) == ("0", "", "")
    steps = [row for row in table(owner, session, "steps") if row["name"] == "Ada"]
    assert [(row["period"], float(row["mw"]), float(row["price"])) for row in steps] == [
        ("1", 20, 21),
        ("1", 20, 31),
        ("2", 25, 33.5),
    ]


def test_a_latecomer_is_not_credited_with_the_agents_offers(course, owner):
    session = study(course)
    (ada,) = begin(session, "Ada")
    submit(ada)
    late = arrive(session, "Late")
    controls.seat_latecomers(session, [late.pk])
    play([ada, late], [AT_COST, AT_COST], 1)
    assert [r["period"] for r in table(owner, session, "offers") if r["name"] == "Late"] == ["2"]


def test_a_session_in_its_lobby_exports_too(course, owner):
    session = study(course)
    assert table(owner, session, "offers") == []
    assert "price_cap" in everything(owner, session, "research")


@pytest.mark.parametrize("kind", ["named", "research"])
def test_the_codebook_explains_every_column(finished, owner, kind):
    book = table(owner, finished, "codebook", kind)
    assert all(row["meaning"] for row in book)
    for name in TABLES:
        explained = [row["column"] for row in book if row["table"] == name]
        assert list(table(owner, finished, name, kind)[0]) == explained


def test_names_and_answers_stay_text(finished, owner):
    (row,) = table(owner, finished, "survey")
    assert (row["name"], row["answer"]) == (f"'{NAME}", f"'{ANSWER}")
    cells = [cell for sheet in workbook(owner, finished) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (NAME, ANSWER)} == {"s"}
    assert {NAME, ANSWER} <= {cell.value for cell in cells}
    at = f"/sessions/{finished.pk}"
    for name in ("links", "payments"):
        assert "'=HYPERLINK" in owner.get(f"{at}/people/{name}.csv").text
    for page in ("people", "labels", "labels/1"):
        assert "&lt;i&gt;Ada" in (text := owner.get(f"{at}/{page}/").text)
        assert "<i>Ada" not in text
    assert "&lt;u&gt;Why?" in owner.get(f"{at}/setup/").text


def test_the_research_export_points_at_nobody(finished, owner, course):
    agent = store_agent(course, AgentCode.from_source("Cy Clark", site.AT_COST))
    finished.games.get().seats.filter(position=5).update(agent=agent, builtin="")
    Offer.objects.filter(seat__position=5).update(fault="cy_clark.py, line 1")
    named, research = (everything(owner, finished, kind) for kind in ("named", "research"))
    for clue in ("Ada", "Bo Brown", "Cy Clark", "cy_clark", f"{finished.created_at:%Y-%m-%d}"):
        assert clue in named
        assert clue not in research
    assert all(person.token not in named for person in finished.participants.all())
    keys = {row["participant"] for row in table(owner, finished, "participants")}
    assert {row["participant"] for row in table(owner, finished, "offers", "research")} == {
        *keys,
        "",
    }


def test_erasure_reaches_every_export_and_keeps_the_offers(finished, owner):
    workbook(owner, finished)
    offers = table(owner, finished, "offers", "research")
    owner.post(f"/sessions/{finished.pk}/people/1/erase/")
    assert not finished.workbooks.exists()
    left = everything(owner, finished, "named")
    assert ("Ada" in left, "mine" in left, "Bo Brown" in left) == (False, False, True)
    assert table(owner, finished, "offers", "research") == offers
