from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from experiments.submissions import entries, library
from experiments.submissions.models import AgentVersion
from experiments.submissions.views import students
from tests.support.site import (
    AT_COST,
    browser_of,
    enrolled,
    hand_in,
    make_assignment,
    marked_up,
    run_jobs,
    said,
    upload,
)

YESTERDAY = timezone.now() - timedelta(days=1)


@pytest.fixture
def assignment(course):
    return make_assignment(course, team_size=2)


@pytest.fixture
def student(assignment):
    return enrolled(assignment, "Student A", "a@example.edu")


def change(assignment, **fields):
    type(assignment).objects.filter(pk=assignment.pk).update(**fields)


def test_the_code_is_found_however_it_is_typed(assignment, client):
    typed = f" {assignment.code[:4]}-{assignment.code[4:]} ".lower()
    assert client.get("/a/", {"code": typed}).url == assignment.student_path
    assert "No assignment has that code" in client.get("/a/", {"code": "NOPE\0"}).text


def test_guessing_codes_is_stopped_but_students_already_in_carry_on(assignment, student, client):
    for _ in range(students.WRONG_CODES.times):
        students.WRONG_CODES.count("127.0.0.1")
    assert "Too many wrong codes" in client.get("/a/", {"code": assignment.code}).text
    assert student.get(assignment.student_path).status_code == 200


def test_every_version_is_kept_and_the_newest_that_loads_counts(course, assignment, student):
    sources = [AT_COST, marked_up(1), "import nonesuch\n" + AT_COST]
    for source in sources:
        hand_in(student, assignment, source)
    run_jobs()
    kept = AgentVersion.objects.order_by("number")
    assert [version.code().files["agent.py"].decode() for version in kept] == sources
    assert [version.number for version in library.usable_agents(course)] == [2]


def test_helpers_can_be_chosen_together_with_the_agent(assignment, student):
    agent = "from prices import MARKUP\n" + marked_up("MARKUP")
    files = [upload("bid.py", agent), upload("prices.py", "MARKUP = 2".encode("utf-16"))]
    student.post(assignment.student_path, {"files": files})
    run_jobs()
    assert AgentVersion.objects.get().status == "sound"


def test_a_syntax_error_or_an_unchanged_file_is_explained_and_not_kept(assignment, student):
    assert "mine.py, line 2" in hand_in(student, assignment, "def offer(view):\nreturn 1").text
    assert not assignment.agents.exists()
    hand_in(student, assignment)
    assert "same code as version 1" in hand_in(student, assignment).text


def test_one_student_cannot_fill_the_queue(assignment, student):
    pages = [hand_in(student, assignment, marked_up(n)) for n in range(entries.MOST_WAITING + 1)]
    assert "still waiting" in pages[-1].text
    assert AgentVersion.objects.count() == entries.MOST_WAITING


def test_the_deadline_refuses_or_marks_late_uploads(course, assignment, student):
    hand_in(student, assignment)
    change(assignment, deadline=YESTERDAY)
    assert "The deadline has passed" in hand_in(student, assignment, marked_up(1)).text
    assert AgentVersion.objects.count() == 1
    change(assignment, accept_late=True)
    hand_in(student, assignment, marked_up(1))
    assert library.usable_agents(course).get().late
    assert library.usable_agents(course, on_time_only=True).get().number == 1


def test_teammates_share_one_agent_until_the_team_is_full(assignment, student):
    version = hand_in(student, assignment).url
    code = assignment.agents.get().team_code
    join = reverse("submissions:join_team", args=[assignment.code])
    second, third = enrolled(assignment, "Student B"), enrolled(assignment, "Student C")
    assert "No team" in said(second.post(join, {"team_code": "WRONG"}))
    second.post(join, {"team_code": code.lower()})
    assert "team is full" in said(third.post(join, {"team_code": code}))
    assert [one.get(version).status_code for one in (second, third)] == [200, 404]
    hand_in(second, assignment, marked_up(1))
    assert assignment.agents.get().versions.count() == 2


def test_the_rosters_teams_form_by_themselves(course, assignment):
    first, second, rival = (
        browser_of(course.students.create(name=name, team=team, on_roster=True))
        for name, team in (("A", "Red"), ("B", "Red"), ("C", "Blue"))
    )
    version = hand_in(first, assignment).url
    assert [one.get(version).status_code for one in (second, rival)] == [200, 404]


def test_an_assignment_can_be_kept_to_personal_links(course, assignment, student):
    change(assignment, open_to_code=False)
    enrolled(assignment, "Gatecrasher")
    hand_in(student, assignment)
    assert (course.students.count(), assignment.agents.count()) == (1, 0)
    hand_in(browser_of(course.students.create(name="Listed", on_roster=True)), assignment)
    assert assignment.agents.get().name == "Listed"


def test_the_leaderboard_ranks_by_trial_and_hides_names_code_and_seed(assignment, student):
    hand_in(student, assignment, "# my secret\n" + AT_COST)
    hand_in(enrolled(assignment, "Student B"), assignment, name="<i>Twin</i>")
    greedy = "def offer(view):\n    return [view.price_cap] * 5\n"
    hand_in(enrolled(assignment, "Student C"), assignment, greedy, name="Greedy")
    run_jobs()
    anonymous = f"Entry {assignment.agents.get(name='Student A').pk}"
    places = [(p.rank, p.version.agent.public_name) for p in entries.leaderboard(assignment)]
    assert places == [(1, anonymous), (1, "<i>Twin</i>"), (3, "Greedy")]

    onlooker = enrolled(assignment, "Student D")
    page = onlooker.get(assignment.student_path).text
    assert "&lt;i&gt;Twin" in page
    for private in ("Student A", "my secret", str(assignment.practice_seed), "/versions/"):
        assert private not in page
    change(assignment, show_leaderboard=False)
    assert "Twin" not in onlooker.get(assignment.student_path).text


def test_a_browser_is_offered_only_its_own_agents_for_a_live_seat(course, assignment, student):
    mine = hand_in(student, assignment, name="Mine").wsgi_request
    hand_in(enrolled(assignment, "Student B"), assignment, name="Theirs")
    assert [version.name for version in library.own_agents(mine, course)] == ["Mine"]
    assert not library.own_agents(Client().get("/").wsgi_request, course)


def test_uploads_are_refused_with_the_reason_where_nothing_confines_them(
    monkeypatch, owner, course, assignment, student
):
    monkeypatch.setattr("market.sandbox.refusal", lambda: "This kernel has no Landlock.")
    own = {"files": upload("own.py", AT_COST)}
    pages = [
        hand_in(student, assignment),
        owner.post(reverse("submissions:upload", args=[course.pk]), own),
        owner.post(reverse("submissions:add_examples", args=[course.pk]), follow=True),
    ]
    assert all("This kernel has no Landlock." in page.text for page in pages)
    assert not AgentVersion.objects.exists()
