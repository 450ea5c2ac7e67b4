"""Who may see a course. Every instructor's page goes through here."""

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from experiments.accounts.models import User
from experiments.courses.models import Course


def courses_of(user: User | AnonymousUser) -> QuerySet[Course]:
    """The courses that the user teaches; none for a visitor."""
    if not isinstance(user, User):
        return Course.objects.none()
    return Course.objects.filter(instructors=user)


def course_or_404(user: User | AnonymousUser, pk: int) -> Course:
    """Another instructor's course looks like one that does not exist."""
    return get_object_or_404(courses_of(user), pk=pk)
