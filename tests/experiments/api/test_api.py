import csv
import io
import json
import re
from functools import partial

import httpx
import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.test import Client

from experiments.api.models import Token, issue_token
from experiments.live.models import Session
from experiments.live.play.sessions import mark_ready
from experiments.submissions.library import store_agent
from market.code import AgentCode
from tests.experiments.live.helpers import play_period, started
from tests.support.server import ROOT
from tests.support.site import AT_COST, run_jobs


def bearer(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"}, enforce_csrf_checks=True)


@pytest.fixture
def api(instructor):
    return bearer(issue_token(instructor, "Tests"))


def post(client, path, body=None):
    return client.post(f"/api/v1/{path}", body or {}, content_type="application/json")


def test_a_script_runs_a_session_from_nothing_to_its_results(api):
    course = post(api, "courses/", {"name": "Lab"}).json()
    assert api.get("/api/v1/courses/").json() == {"courses": [course]}
    body = {
        "title": "Pilot",
        "plan": {"treatments": [{"rules": {"periods": 2}}], "join_by_code": False},
        "procedure": {"payment": {"show_up_fee": 5, "exchange_rate": 100}},
    }
    created = post(api, f"courses/{course['id']}/sessions/", body)
    assert created.status_code == 201
    at = f"sessions/{created.json()['id']}/"
    assert "Nobody is in the lobby" in post(api, f"{at}start/").json()["error"]

    (invited,) = post(api, f"{at}participants/", {"names": ["Ada"]}).json()["participants"]
    person = Session.objects.get().participants.get()
    assert invited["url"] == f"http://testserver{person.personal_url}"
    mark_ready(person)
    assert post(api, f"{at}start/").json()["status"] == "running"
    assert post(api, f"{at}pause/").json()["status"] == "paused"
    assert post(api, f"{at}resume/").json()["status"] == "running"
    play_period([person])
    state = post(api, f"{at}advance/").json()
    assert (state["status"], state["offers_by_people"]) == ("finished", 1)
    assert post(api, f"{at}label/").json()["labels"] == "queued"
    run_jobs()
    assert api.get(f"/api/v1/{at}").json()["labels"] == "done"

    offers = json.loads(api.get(f"/api/v1/{at}offers.json").getvalue())
    assert len(offers) == 12
    assert "name" not in offers[0]
    text = api.get(f"/api/v1/{at}participants.csv?names=true").getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["name"], row["participant"]) == ("Ada", offers[0]["participant"])

    assert api.delete(f"/api/v1/{at}participants/1/").status_code == 200
    assert api.get(f"/api/v1/{at}participants/").json()["participants"][0]["name"] == ""
    listed = api.get(f"/api/v1/courses/{course['id']}/sessions/").json()["sessions"]
    assert [each["title"] for each in listed] == ["Pilot"]


def test_a_listed_agent_and_a_fetched_plan_can_be_posted(api, course):
    store_agent(course, AgentCode("mine", {"agent.py": AT_COST.encode()}))
    (agent,) = api.get(f"/api/v1/courses/{course.pk}/agents/").json()["agents"]
    body = {"title": "One", "plan": {"treatments": [{"lineup": [{"agent": agent["id"]}]}]}}
    first = post(api, f"courses/{course.pk}/sessions/", body).json()
    again = {key: first[key] for key in ("title", "plan", "procedure")}
    assert post(api, f"courses/{course.pk}/sessions/", again).json()["plan"] == first["plan"]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ("{", 400, "not valid JSON"),
        ("[" * 100_000, 400, "not valid JSON"),
        ('{"title": "\\ud800"}', 400, "not valid JSON"),
        ('{"title": "a", "procedure": {"notes": "\\u0000"}}', 400, "NUL"),
        ("[]", 400, "body:"),
        ("{}", 400, "title: Field required"),
        ('{"title": "a", "plan": {"treatments": [{"rules": {"period": 3}}]}}', 400, "'periods'"),
        ('{"title": "a", "plan": {"treatments": [{"lineup": [{"agent": 9}]}]}}', 400, "agent 9"),
        ('{"title": "a", "procedure": {"payment": {}}}', 400, "exchange_rate"),
        (" " * 3_000_000, 413, "too large"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_body_is_explained(api, course, body, status, cause):
    response = post(api, f"courses/{course.pk}/sessions/", body)
    assert response.status_code == status
    assert cause in response.json()["error"]
    assert not Session.objects.exists()


def test_wrong_methods_and_names_are_answered_in_json(api, course):
    at = f"/api/v1/sessions/{started(course).pk}"
    assert api.get(f"{at}/end/").headers["Allow"] == "POST"
    for path in ("nothing.csv", "offers.pdf"):
        assert "no such thing" in api.get(f"{at}/{path}").json()["error"]
    assert api.post(f"{at}/explode/").status_code == 404
    assert api.get(f"{at}/offers.csv?names=yes").status_code == 400


def test_a_token_is_shown_once_stored_as_a_hash_and_revoked(owner):
    page = owner.post("/account/tokens/", {"name": "<b>Laptop</b>"})
    secret = re.search(r"gridbid_[\w-]{43}", page.text)[0]
    assert "<b>Laptop" not in page.text
    assert secret not in owner.get("/account/tokens/").text
    assert secret[8:] not in str(list(Token.objects.values()))
    assert bearer(secret).get("/api/v1/courses/").status_code == 200
    token = Token.objects.get()
    assert token.used_at
    assert bearer(token.digest).get("/api/v1/courses/").status_code == 401
    owner.post(f"/account/tokens/{token.pk}/revoke/")
    assert bearer(secret).get("/api/v1/courses/").status_code == 401


def test_a_suspended_instructors_token_stops(api, instructor):
    instructor.is_active = False
    instructor.save()
    assert api.get("/api/v1/courses/").status_code == 401


def test_the_example_in_the_docs_runs(transactional_db, instructor, monkeypatch, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/http-api.md").read_text(), re.S)
    in_process = httpx.WSGITransport(WSGIHandler())
    monkeypatch.setattr(httpx, "Client", partial(httpx.Client, transport=in_process))
    monkeypatch.setenv("SITE", "http://localhost")
    monkeypatch.setenv("TOKEN", issue_token(instructor, "Docs"))
    exec(example, {})
    second = Session.objects.get(title="Pilot").participants.get(number=2)
    assert f"Desk 2 http://localhost{second.personal_url}" in capsys.readouterr().out
