"""An instructor's uploads: single agents, a class's zip, and the shipped examples."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from experiments.courses.access import course_or_404, courses_of
from experiments.courses.models import Course
from experiments.courses.roster import ClassList, read_author
from experiments.submissions import uploads
from experiments.submissions.access import assignment_or_404
from experiments.submissions.forms import ClassUploadForm
from experiments.submissions.models import Assignment, ClassUpload
from experiments.web.requests import posted
from market import sandbox
from market.errors import GridbidError


@login_required
def to_course(request: HttpRequest, pk: int) -> HttpResponse:
    return _upload(request, course_or_404(request.user, pk), None)


@login_required
def to_assignment(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = assignment_or_404(request, pk)
    return _upload(request, assignment.course, assignment)


def _upload(request: HttpRequest, course: Course, assignment: Assignment | None) -> HttpResponse:
    form = ClassUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            upload = uploads.read_class(course, assignment, form.cleaned_data["files"])
        except GridbidError as error:
            form.add_error("files", str(error))
        else:
            first, *others = upload.findings["entrants"]
            if first["problem"] and not (others or first["author"]):
                form.add_error("files", first["problem"])
            elif uploads.needs_preview(upload):
                uploads.hold_for_preview(upload)
                return redirect(upload)
            else:
                return _accept(request, upload)
    context = {"course": course, "assignment": assignment, "form": form}
    return render(request, "submissions/upload.html", context | {"refusal": sandbox.refusal()})


@login_required
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    held = ClassUpload.objects.defer("archive")
    upload = get_object_or_404(held, pk=pk, course__in=courses_of(request.user))
    if request.method == "POST":
        accepted = _accept(request, upload) if "accept" in request.POST else None
        upload.delete()
        return accepted or redirect(upload.assignment or upload.course)
    roster = ClassList(upload.course.students.filter(on_roster=True))
    entrants = [
        entrant | {"student": entrant["author"] and roster.author(read_author(entrant["author"]))}
        for entrant in upload.findings["entrants"]
    ]
    found = {entrant["student"] for entrant in entrants if entrant["author"]}
    context = {
        "course": upload.course,
        "assignment": upload.assignment,
        "upload": upload,
        "has_roster": bool(roster.students),
        "good": [entrant for entrant in entrants if not entrant["problem"]],
        "failed": [entrant for entrant in entrants if entrant["problem"]],
        "missing": [student for student in roster.students if found and student not in found],
    }
    return render(request, "submissions/preview.html", context)


@login_required
@require_POST
def add_examples(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    try:
        back = _accept(request, uploads.read_examples(course))
    except GridbidError as error:
        messages.error(request, str(error))
        return redirect(course)
    return redirect("tournaments:new", pk) if request.GET.get("then") == "tournament" else back


def _accept(request: HttpRequest, upload: ClassUpload) -> HttpResponse:
    try:
        versions = uploads.accept(upload)
    except GridbidError as error:
        messages.error(request, str(error))
        return redirect(upload.assignment or upload.course)
    if len(versions) == len(upload.findings["entrants"]) == 1:
        return redirect(versions[0])
    if versions:
        broken = sum(version.status == version.Status.BROKEN for version in versions)
        count = len(versions) - broken
        remark = f" {broken} more cannot play." if broken else ""
        messages.success(request, f"{count} agent{pluralize(count)} added or updated.{remark}")
    else:
        messages.info(request, "Nothing was added: the same code is here already.")
    return redirect(upload.assignment or upload.course)
