import pytest
from django.urls import reverse

from experiments.jobs.models import Job
from experiments.submissions import library
from experiments.submissions.models import AgentVersion, ClassUpload
from market.shipped import EXAMPLES
from tests.support.site import (
    AT_COST,
    browser_of,
    enrolled,
    hand_in,
    make_assignment,
    marked_up,
    run_jobs,
    upload,
    zipped,
)

CANVAS = {
    "onestudent_101_9001_bid.py": AT_COST,
    "onestudent_101_9002_report.pdf": "%PDF",
    "twostudent_LATE_102_9003_agent.py": marked_up(2).encode("utf-16"),
    "threestudent_103_9004_agent.py": "def offer(view)\n",
}
GRADEBOOK = (
    "Student,ID,SIS Login ID,Section\n"
    '"One, Student",101,s1,A\n"Two, Student",102,s2,A\n"Four, Student",104,s4,A\n'
)


@pytest.fixture
def assignment(course):
    return make_assignment(course)


def drop(owner, assignment, files=CANVAS):
    path = reverse("submissions:upload_class", args=[assignment.pk])
    return owner.post(path, {"files": zipped("submissions.zip", files)}).url


def bring_roster(owner, course):
    path = reverse("courses:students", args=[course.pk])
    owner.post(path, {"file": upload("gradebook.csv", GRADEBOOK)})


def test_the_preview_tells_all_before_anything_runs(owner, course, assignment):
    bring_roster(owner, course)
    preview = drop(owner, assignment)
    page = owner.get(preview)
    assert [(one["name"], str(one["student"])) for one in page.context["good"]] == [
        ("onestudent", "One, Student"),
        ("twostudent", "Two, Student"),
    ]
    for text in ("line 1: SyntaxError", "report.pdf", "Late", "Four, Student"):
        assert text in page.text
    assert not Job.objects.exists()
    owner.post(preview, {"discard": ""})
    assert (AgentVersion.objects.count(), ClassUpload.objects.count()) == (0, 0)


def test_accepted_agents_are_tried_and_a_failed_one_tells_its_author(owner, course, assignment):
    owner.post(drop(owner, assignment), {"accept": ""})
    run_jobs()
    assert {(v.name, v.status, v.late) for v in AgentVersion.objects.all()} == {
        ("onestudent", "sound", False),
        ("twostudent", "sound", True),
        ("threestudent", "broken", False),
    }
    author = browser_of(course.students.get(platform_id="103"))
    page = author.get(assignment.agents.get(name="threestudent").get_absolute_url(), follow=True)
    assert "line 1: SyntaxError" in page.text


def test_a_second_zip_adds_only_what_changed(owner, course, assignment):
    owner.post(drop(owner, assignment), {"accept": ""})
    changed = CANVAS | {"onestudent_101_9001_bid.py": marked_up(9)}
    owner.post(drop(owner, assignment, changed), {"accept": ""})
    counts = {agent.name: agent.versions.count() for agent in assignment.agents.all()}
    assert counts == {"onestudent": 2, "twostudent": 1, "threestudent": 1}
    assert course.students.count() == 3


@pytest.mark.parametrize("roster_first", [True, False])
def test_zip_and_roster_meet_in_either_order(owner, course, assignment, roster_first):
    if roster_first:
        bring_roster(owner, course)
    owner.post(drop(owner, assignment), {"accept": ""})
    bring_roster(owner, course)
    author = assignment.agents.get(name="onestudent").authors.get()
    assert (author.on_roster, author.username, course.students.count()) == (True, "s1", 4)


def test_naming_oneself_after_a_classmate_does_not_bring_their_code(owner, assignment):
    pretender = enrolled(assignment, "onestudent", "101")
    owner.post(drop(owner, assignment), {"accept": ""})
    theirs = assignment.agents.get(name="onestudent")
    assert pretender.get(theirs.get_absolute_url()).status_code == 404


def test_a_students_trial_goes_before_those_of_a_whole_class(owner, assignment):
    owner.post(drop(owner, assignment), {"accept": ""})
    hand_in(enrolled(assignment, "Student A"), assignment)
    run_jobs(most=1)
    assert AgentVersion.objects.get(status="sound").name == "Student A"


def test_one_file_needs_no_preview_and_its_name_makes_it_a_version(owner, course):
    path = reverse("submissions:upload", args=[course.pk])
    assert "line 1" in owner.post(path, {"files": upload("mine.py", "def offer(")}).text
    for source in (AT_COST, marked_up(1)):
        assert owner.post(path, {"files": upload("mine.py", source)}).url.startswith("/versions/")
    assert str(library.usable_agents(course).get()) == "mine (version 2)"


def test_a_zip_that_escapes_its_folder_is_refused(owner, course):
    path = reverse("submissions:upload", args=[course.pk])
    page = owner.post(path, {"files": zipped("bad.zip", {"../agent.py": AT_COST})})
    assert "bad.zip" in page.context["form"].errors["files"][0]
    assert not course.agents.exists()


def test_the_examples_are_added_once(owner, course):
    for _ in range(2):
        owner.post(reverse("submissions:add_examples", args=[course.pk]))
    names = sorted(version.name for version in AgentVersion.objects.all())
    assert names == sorted(path.stem for path in (EXAMPLES / "agents").glob("*.py"))
