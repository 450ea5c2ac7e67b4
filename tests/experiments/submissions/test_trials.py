import re

import pytest
from django.urls import reverse

from experiments.jobs.models import Job
from experiments.submissions.models import AgentVersion
from market.shipped import EXAMPLES
from tests.support.site import AT_COST, enrolled, hand_in, make_assignment, run_jobs


@pytest.fixture
def tried(course):
    """Hand the source in; return its version and its page once the trial is over."""
    assignment = make_assignment(course, practice_seed=7)
    student = enrolled(assignment, "Student A")

    def run(source):
        path = hand_in(student, assignment, source).url
        assert "Waiting for its turn" in student.get(path, headers={"HX-Request": "true"}).text
        run_jobs()
        assert student.get(path, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
        return AgentVersion.objects.first(), student.get(path).text

    return run


def marked_line(page):
    return re.search(r'class="at-fault" id="fault">(.*?)</li>', page)[1].strip()


def test_an_agent_at_cost_earns_what_mc_earns_in_its_seat(tried):
    version, page = tried(AT_COST)
    twins = [dict(scenario["twins"])["MC"] for scenario in version.trial["scenarios"]]
    assert (version.status, version.label, len(twins)) == ("sound", "MC", 6)
    assert version.earnings == pytest.approx(sum(twins) / 6, abs=0.01)
    assert f"${version.earnings:,.0f}" in page


def test_a_speculator_is_labelled_as_one(tried):
    version, _ = tried((EXAMPLES / "agents" / "speculator.py").read_text())
    assert version.label == "SS"


def test_an_error_in_play_points_to_its_line(tried):
    source = "def offer(view):\n    if view.period > 15:\n        1 / 0\n    return [50] * 5\n"
    version, page = tried(source)
    assert (version.status, version.trial["faults"]) == ("faulty", 6 * 5)
    assert "first in period 16" in page
    assert "line 3: ZeroDivisionError" in page
    assert marked_line(page) == "1 / 0"


def test_an_error_in_loading_points_to_its_line(tried):
    version, page = tried("import math\nimport nonesuch\n" + AT_COST)
    assert (version.status, version.earnings) == ("broken", None)
    assert marked_line(page) == "import nonesuch"


def test_an_agent_that_never_returns_is_stopped_and_told_so(tried, monkeypatch):
    monkeypatch.setenv("GRIDBID_AGENT_OFFER_SECONDS", "0.1")
    version, page = tried("def offer(view):\n    while True:\n        pass\n")
    assert (version.status, version.earnings < 0) == ("faulty", True)
    assert "No type fits" in page
    assert marked_line(page) in {"while True:", "pass"}


def test_what_an_agent_prints_stays_text(tried):
    version, page = tried("print('<script>alert(1)</script>\\0')\n" + AT_COST)
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert(1)" in page.split("What it printed")[1]
    assert "\0" not in version.trial["printed"]


def test_a_trial_that_the_server_failed_can_be_run_again(course):
    assignment = make_assignment(course)
    student = enrolled(assignment, "Student A")
    path = hand_in(student, assignment).url
    Job.objects.update(state="failed", error="The disk is full.")
    assert "The disk is full." in student.get(path).text
    student.post(reverse("submissions:try_again", args=[AgentVersion.objects.get().pk]))
    run_jobs()
    assert AgentVersion.objects.get().status == "sound"
