from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.courses.access import course_or_404, courses_of, forget_students, remember_student
from experiments.courses.forms import TableForm
from experiments.courses.models import Course, Student, new_token
from experiments.courses.roster import import_roster
from experiments.web.downloads import download
from experiments.web.forms import Upload
from experiments.web.links import public_url
from experiments.web.requests import posted
from market.errors import InputError
from market.tables import to_csv
from tournament.roster import read_roster

_MOST_NOTICES = 10


@login_required
def roster(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    form = TableForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            _import(request, course, form.cleaned_data["file"][0])
            return redirect("courses:students", pk)
        except InputError as error:
            form.add_error("file", str(error))
    students = course.students.annotate(agent_count=Count("agents")).order_by("name", "pk")
    context = {"course": course, "form": form, "students": students}
    return render(request, "courses/students.html", context)


def _import(request: HttpRequest, course: Course, upload: Upload) -> None:
    listed = read_roster(upload.name, upload.data)
    changes = import_roster(course, listed)
    messages.success(request, f"{upload.name}: {changes.added} added, {changes.updated} updated.")
    notices = list(listed.notices[:_MOST_NOTICES])
    if len(listed.notices) > _MOST_NOTICES:
        notices.append(f"And {len(listed.notices) - _MOST_NOTICES:,} more like these.")
    if changes.absent:
        notices.append(f"Kept {changes.absent} from the earlier roster who are not in this file.")
    if notices:
        messages.warning(request, "\n".join(notices))


@login_required
@require_safe
def links(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    site = public_url(request, "/").removesuffix("/")
    rows = [
        [s.name, s.email, s.username, s.student_id, s.team, site + s.personal_path]
        for s in course.students.all()
    ]
    header = ["name", "email", "username", "student_id", "team", "personal_link"]
    return download(to_csv([header, *rows]), f"{course} personal links", "csv")


@login_required
@require_safe
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    student = _student_or_404(request, pk)
    link = public_url(request, student.personal_path)
    context = {"course": student.course, "student": student, "link": link}
    return render(request, "courses/student.html", context)


@login_required
@require_POST
def renew_link(request: HttpRequest, pk: int) -> HttpResponse:
    student = _student_or_404(request, pk)
    student.token = new_token()
    student.save(update_fields=["token"])
    messages.success(request, "The old link, and every browser that used it, is shut out.")
    return redirect("courses:student", pk)


@login_required
@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    student = _student_or_404(request, pk)
    student.delete()
    messages.success(request, f"{student} is removed.")
    return redirect("courses:students", student.course_id)


@require_safe
@never_cache
def personal_link(request: HttpRequest, token: str) -> HttpResponse:
    remember_student(request, get_object_or_404(Student, token=token))
    return redirect("submissions:mine")


@require_POST
def leave(request: HttpRequest) -> HttpResponse:
    forget_students(request)
    messages.success(request, "This browser has forgotten you. Your personal link brings you back.")
    return redirect("home")


def _student_or_404(request: HttpRequest, pk: int) -> Student:
    return get_object_or_404(Student, pk=pk, course__in=courses_of(request.user))
