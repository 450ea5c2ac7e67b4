"""An assignment as a student sees it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.courses.access import current_student, remember_student, students_of
from experiments.courses.models import Student
from experiments.submissions import entries, library, uploads
from experiments.submissions.forms import EnrolForm, FirstVersionForm, TeamForm, VersionForm
from experiments.submissions.kit import starter_kit
from experiments.submissions.models import Assignment, typed_code
from experiments.web.downloads import download
from experiments.web.limits import Limit, client_address
from experiments.web.links import public_url
from experiments.web.requests import posted
from market import sandbox
from market.errors import GridbidError

# Generous, because a whole class may come from one address.
WRONG_CODES = Limit("assignment-codes", times=100, seconds=60)
WRONG_TEAM_CODES = Limit("team-codes", times=10, seconds=600)
ENROLMENTS = Limit("enrolments", times=1000, seconds=3600)
UPLOADS = Limit("uploads", times=60, seconds=3600)


def _assignment(request: HttpRequest, code: str) -> Assignment:
    found = Assignment.objects.select_related("course").filter(code=typed_code(code)).first()
    if found and current_student(request, found.course):
        return found
    if found is None:
        WRONG_CODES.count(client_address(request))
    if found is None or WRONG_CODES.reached(client_address(request)):
        raise Http404
    return found


@require_safe
def find(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "")
    try:
        return redirect(_assignment(request, code).student_path)
    except Http404:
        context = {"code": code, "paused": WRONG_CODES.reached(client_address(request))}
        return render(request, "submissions/find.html", context, status=404 if code else 200)


@require_safe
@never_cache
def mine(request: HttpRequest) -> HttpResponse:
    students = [
        (student, [one for one in student.course.assignments.all() if _may_take_part(one, student)])
        for student in students_of(request).select_related("course")
    ]
    return render(request, "submissions/mine.html", {"students": students})


@never_cache
def hand_in(request: HttpRequest, code: str) -> HttpResponse:
    assignment = _assignment(request, code)
    student = current_student(request, assignment.course)
    if student is None or not _may_take_part(assignment, student):
        return _enrol(request, assignment)
    agent = entries.entry_of(assignment, student)
    bound = (posted(request), request.FILES or None)
    form = VersionForm(*bound) if agent else FirstVersionForm(assignment, *bound)
    if form.is_valid() and UPLOADS.reached(str(student.pk)):
        form.add_error("files", f"That is {UPLOADS.times} uploads within an hour. Take a break.")
    if form.is_valid():
        UPLOADS.count(str(student.pk))
        try:
            read = uploads.read_one_agent(form.cleaned_data["files"])
            name = form.cleaned_data.get("name", "")
            return redirect(entries.hand_in(assignment, student, read, name))
        except GridbidError as error:
            form.add_error("files", str(error))
    context: dict[str, Any] = {
        "assignment": assignment,
        "student": student,
        "agent": agent,
        "form": form,
        "team_form": TeamForm(),
        "refusal": sandbox.refusal(),
        "link": public_url(request, student.personal_path),
        "leaderboard": entries.leaderboard(assignment) if assignment.show_leaderboard else None,
    }
    if agent:
        context["versions"] = agent.versions.select_related("job").defer("archive", "trial")
        context["counting"] = library.usable_agents(assignment.course).filter(agent=agent).first()
    return render(request, "submissions/hand_in.html", context)


def _may_take_part(assignment: Assignment, student: Student) -> bool:
    """Closing the code keeps newcomers out, not those who have handed something in."""
    if assignment.open_to_code or not student.is_self_named:
        return True
    return student.agents.filter(assignment=assignment).exists()


def _enrol(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    is_open = assignment.open_to_code and not assignment.is_closed
    form = EnrolForm(posted(request)) if is_open else None
    if form and form.is_valid() and ENROLMENTS.reached(client_address(request)):
        form.add_error(None, "Too many people have joined from this network. Try again later.")
    if form and form.is_valid():
        ENROLMENTS.count(client_address(request))
        identifier = form.cleaned_data["identifier"]
        known_as = {"email" if "@" in identifier else "student_id": identifier}
        student = assignment.course.students.create(name=form.cleaned_data["name"], **known_as)
        remember_student(request, student)
        return redirect(assignment.student_path)
    return render(request, "submissions/enrol.html", {"assignment": assignment, "form": form})


def _taking_part(request: HttpRequest, code: str) -> tuple[Assignment, Student]:
    assignment = _assignment(request, code)
    student = current_student(request, assignment.course)
    if student is None or not _may_take_part(assignment, student):
        raise Http404
    return assignment, student


@require_POST
def join_team(request: HttpRequest, code: str) -> HttpResponse:
    assignment, student = _taking_part(request, code)
    form = TeamForm(request.POST)
    if WRONG_TEAM_CODES.reached(str(student.pk)):
        messages.error(request, "Too many wrong team codes. Try again in ten minutes.")
    elif not (form.is_valid() and (team := form.team(assignment))):
        WRONG_TEAM_CODES.count(str(student.pk))
        messages.error(request, "No team in this assignment has that code.")
    else:
        try:
            entries.join_team(assignment, student, team)
        except GridbidError as error:
            messages.error(request, str(error))
    return redirect(assignment.student_path)


@require_safe
def kit(request: HttpRequest, code: str) -> HttpResponse:
    """It holds nothing secret, so the assignment's code is enough."""
    assignment = _assignment(request, code)
    return download(starter_kit(assignment.rules, assignment.role), "gridbid starter kit", "zip")
