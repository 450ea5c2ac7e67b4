"""Who may see a course. Every page of one goes through here."""

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.accounts.models import User
from experiments.courses.models import Course, Student

_STUDENTS = "students"


def courses_of(user: User | AnonymousUser) -> QuerySet[Course]:
    """The courses that the user teaches; none for a visitor."""
    if not isinstance(user, User):
        return Course.objects.none()
    return Course.objects.filter(instructors=user)


def course_or_404(user: User | AnonymousUser, pk: int) -> Course:
    """Another instructor's course looks like one that does not exist."""
    return get_object_or_404(courses_of(user), pk=pk)


def current_student(request: HttpRequest, course: Course) -> Student | None:
    """The student whom this browser stands for in the course, if any."""
    token = request.session.get(_STUDENTS, {}).get(str(course.pk))
    return course.students.filter(token=token).first() if token else None


def students_of(request: HttpRequest) -> QuerySet[Student]:
    """Who this browser is in each of its courses."""
    return Student.objects.filter(token__in=request.session.get(_STUDENTS, {}).values())


def remember_student(request: HttpRequest, student: Student) -> None:
    # The session holds the token, not the row's number, so that a new link shuts old browsers out.
    known = request.session.get(_STUDENTS, {})
    request.session.cycle_key()
    request.session[_STUDENTS] = {**known, str(student.course_id): student.token}


def forget_students(request: HttpRequest) -> None:
    request.session.pop(_STUDENTS, None)
