import csv
import io

import pytest
from django.urls import reverse

from experiments.submissions.library import store_agent
from experiments.tournaments.models import Tournament
from market import AgentCode
from tests.support.site import (
    AT_COST,
    browser_of,
    enrolled,
    hand_in,
    make_assignment,
    marked_up,
    run_jobs,
    start_tournament,
    upload,
    zipped,
)

GREEDY = "def offer(view):\n    return [view.price_cap] * 5\n"
GRADEBOOK = "Student,ID,SIS Login ID,Section\n" + "".join(
    f'"{name}, Student",10{n},s{n},A\n' for n, name in enumerate(["Nil", "One", "Two", "Three"])
)


@pytest.fixture
def assignment(owner, course):
    """Student One's agent is sound, Two's is greedy and Three's is broken."""
    assignment = make_assignment(course)
    roster = {"file": upload("gradebook.csv", GRADEBOOK)}
    owner.post(reverse("courses:students", args=[course.pk]), roster)
    files = {
        "onestudent_101_1_a.py": "print('a private note')\n" + AT_COST,
        "twostudent_102_2_a.py": GREEDY,
        "threestudent_103_3_a.py": "def offer(",
    }
    path = reverse("submissions:upload_class", args=[assignment.pk])
    owner.post(owner.post(path, {"files": zipped("all.zip", files)}).url, {"accept": ""})
    return assignment


def finish(owner, course):
    start_tournament(owner, course, seed=987654321)
    run_jobs()
    return Tournament.objects.get()


def exported(owner, tournament, **options):
    path = reverse("tournaments:grades", args=[tournament.pk])
    table = owner.get(path, {"download": "", **options}).content.decode("utf-8-sig")
    return {row["ID"]: row["Bidding"] for row in csv.DictReader(io.StringIO(table)) if row["ID"]}


def test_grades_go_out_under_the_platforms_ids(owner, course, assignment):
    store_agent(course, AgentCode.from_source("the instructor's", GREEDY.replace("* 5", "* 4")))
    tournament = finish(owner, course)
    for basis in ("rank", "earnings"):
        grades = exported(owner, tournament, title="Bidding", basis=basis, out_of=20, lowest=12)
        assert grades == {"101": "20", "102": "12", "103": "0"}


def test_a_typed_id_gets_its_grade_but_cannot_displace_a_classmates(owner, course, assignment):
    for name, identifier in (("Nil", "S0"), ("Pretender", "s2"), ("Visitor", "")):
        hand_in(enrolled(assignment, name, identifier), assignment)
    tournament = finish(owner, course)
    grades = exported(owner, tournament, title="Bidding")
    assert (sorted(grades), grades["102"]) == (["100", "101", "102", "103"], "60")
    page = owner.get(reverse("tournaments:grades", args=[tournament.pk]))
    assert {
        (mark.entrant.name, mark.problem) for mark in page.context["marks"] if mark.problem
    } == {
        ("Pretender", "Several agents in this name"),
        ("Visitor", "Not found on the roster"),
    }


def test_an_author_sees_only_their_own_page_and_only_once_published(owner, course, assignment):
    hand_in(enrolled(assignment, "Rival"), assignment, marked_up(1))
    tournament = finish(owner, course)
    pages = {
        entrant.name: reverse("tournaments:author", args=[tournament.pk, entrant.position])
        for entrant in tournament.entrants.all()
    }
    one, three = (browser_of(course.students.get(username=name)) for name in ("s1", "s3"))
    assert one.get(pages["onestudent"]).status_code == 404
    assert pages["onestudent"] not in one.get("/mine/").text

    owner.post(reverse("tournaments:publish", args=[tournament.pk]))
    assert pages["onestudent"] in one.get(assignment.student_path).text
    own = one.get(pages["onestudent"]).text
    assert "a private note" in own
    assert not any(secret in own for secret in ("987654321", "twostudent", "Rival<"))
    assert one.get(pages["twostudent"]).status_code == 404
    assert "SyntaxError" in three.get(pages["threestudent"]).text

    owner.post(reverse("tournaments:hide", args=[tournament.pk]))
    assert one.get(pages["onestudent"]).status_code == 404
