"""Every route of these apps, as each kind of visitor. A new route must be added here."""

from importlib import import_module

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse

from experiments.accounts.invitations import invite
from experiments.submissions.models import AgentVersion, ClassUpload
from experiments.tournaments.models import Tournament
from tests.support.people import make_instructor, signed_in
from tests.support.site import (
    AT_COST,
    browser_of,
    hand_in,
    make_assignment,
    run_jobs,
    start_tournament,
    upload,
    zipped,
)

APPS = ("accounts", "courses", "jobs", "submissions", "tournaments")

ADMIN = {"owner"}
TEACHERS = {"owner", "colleague"}
INSTRUCTORS = TEACHERS | {"outsider"}
AUTHORS = TEACHERS | {"author"}
STUDENTS = {"author", "classmate"}
EVERYONE = INSTRUCTORS | STUDENTS | {"stranger"}

#: By who may use them: each route's methods, and what its arguments are.
ROUTES = [
    (
        EVERYONE,
        """
        GET,POST accounts:sign_in; POST accounts:sign_out; GET,POST accounts:invitation invitation;
        GET courses:personal_link token; POST courses:leave; GET submissions:mine;
        GET submissions:find; GET,POST submissions:hand_in code; GET submissions:kit code;
        GET tournaments:leave_page tournament
        """,
    ),
    (set(), "GET,POST accounts:reset; GET,POST accounts:reset_link token token"),
    (STUDENTS, "POST submissions:join_team code"),
    (INSTRUCTORS, "GET,POST accounts:account; GET,POST accounts:password; GET,POST courses:list"),
    (
        ADMIN,
        """
        POST accounts:invite; POST accounts:withdraw; POST accounts:suspend third;
        POST accounts:restore third; POST courses:delete course;
        POST courses:remove_instructor course third
        """,
    ),
    (
        AUTHORS,
        """
        GET submissions:agent agent; GET submissions:version version;
        GET submissions:download version; POST submissions:try_again version;
        GET tournaments:author tournament first
        """,
    ),
    (
        TEACHERS,
        """
        GET courses:detail course; GET,POST courses:edit course; POST courses:invite course;
        POST courses:withdraw course; GET,POST courses:add_load course; GET,POST courses:load load;
        POST courses:delete_load load; GET,POST courses:students course; GET courses:links course;
        GET courses:student student; POST courses:renew_link student;
        POST courses:remove_student student; GET,POST submissions:new_assignment course;
        GET submissions:assignment assignment; GET,POST submissions:edit_assignment assignment;
        POST submissions:delete_assignment assignment; GET,POST submissions:upload_class assignment;
        GET,POST submissions:upload course; POST submissions:add_examples course;
        GET,POST submissions:preview upload; POST submissions:replace agent;
        POST submissions:delete_agent agent; POST submissions:remove_author agent student;
        GET,POST tournaments:new course; POST tournaments:estimate course;
        GET,POST tournaments:for_assignment assignment; GET tournaments:detail tournament;
        POST tournaments:cancel tournament; POST tournaments:resume tournament;
        POST tournaments:replace tournament; POST tournaments:publish tournament;
        POST tournaments:hide tournament; POST tournaments:delete tournament;
        GET tournaments:grades tournament; GET tournaments:report tournament;
        GET tournaments:report_file tournament; GET,POST tournaments:table tournament table;
        GET,POST tournaments:replay tournament game
        """,
    ),
]
CASES = [(allowed, *route.split()) for allowed, routes in ROUTES for route in routes.split(";")]


@pytest.fixture
def site(owner, outsider, instructor, course):
    colleague, third = make_instructor("Colleague"), make_instructor("Third")
    course.instructors.add(colleague, third)
    assignment = make_assignment(course)
    student, classmate = (course.students.create(name=name) for name in "AB")
    author = browser_of(student)
    hand_in(author, assignment)
    owner.post(reverse("courses:add_load", args=[course.pk]), {"file": upload("a.csv", "load\n1")})
    two_agents = zipped("two.zip", {"a.py": AT_COST, "b.py": AT_COST})
    owner.post(reverse("submissions:upload", args=[course.pk]), {"files": two_agents})
    start_tournament(owner, course)
    run_jobs()
    Tournament.objects.update(published=True)
    version = AgentVersion.objects.get()
    visitors = {
        "owner": owner,
        "colleague": signed_in(colleague),
        "outsider": outsider,
        "author": author,
        "classmate": browser_of(classmate),
        "stranger": Client(),
    }
    rows = {
        "course": course,
        "third": third,
        "student": student,
        "load": course.load_files.get(),
        "assignment": assignment,
        "agent": version.agent,
        "version": version,
        "upload": ClassUpload.objects.get(),
        "tournament": Tournament.objects.get(),
    }
    arguments = {name: row.pk for name, row in rows.items()}
    arguments |= {"code": assignment.code, "token": classmate.token, "table": "standings"}
    arguments |= {"invitation": invite(instructor).split("/")[2], "first": 0, "game": 1}
    return visitors, arguments


def visit(visitor, method, path, **options):
    """Whatever the request changes, in the database or in the cookies, is undone."""
    client = Client(**options)
    client.cookies.load({name: cookie.value for name, cookie in visitor.cookies.items()})
    with transaction.atomic():
        response = client.generic(method, path)
        transaction.set_rollback(True)
    return response


def gets_in(response):
    assert response.status_code in (200, 302, 403, 404)
    return response.status_code < 400 and "/sign-in/?" not in response.get("Location", "")


def test_the_list_holds_every_route():
    modules = {app: import_module(f"experiments.{app}.urls") for app in APPS}
    routes = [f"{app}:{route.name}" for app in APPS for route in modules[app].urlpatterns]
    assert sorted(name for _, _, name, *_ in CASES) == sorted(routes)


def test_each_route_admits_exactly_those_it_should(site):
    visitors, arguments = site
    found, wanted = {}, {}
    for allowed, methods, name, *needs in CASES:
        path = reverse(name, args=[arguments[need] for need in needs])
        for method in methods.split(","):
            wanted[method, name] = allowed
            found[method, name] = {
                who for who, visitor in visitors.items() if gets_in(visit(visitor, method, path))
            }
        if methods == "POST":
            assert visit(visitors["owner"], "GET", path).status_code == 405, name
        if "POST" in methods:
            forged = visit(visitors["owner"], "POST", path, enforce_csrf_checks=True)
            assert forged.status_code == 403, name
    assert found == wanted
