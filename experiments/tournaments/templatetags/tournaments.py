"""The parts that this app adds to the pages of courses and assignments."""

from typing import Any

from django import template
from django.db.models import Count

from experiments.courses.models import Course, Student
from experiments.submissions.models import Assignment
from experiments.tournaments.models import Entrant

register = template.Library()


@register.inclusion_tag("tournaments/_list.html")
def tournament_list(course: Course, assignment: Assignment | None = None) -> dict[str, Any]:
    tournaments = (assignment or course).tournaments.select_related("job").defer("load")
    counted = tournaments.annotate(entrant_count=Count("entrants")).order_by("-created_at")
    return {"course": course, "assignment": assignment, "tournaments": counted}


@register.inclusion_tag("tournaments/_published.html")
def published_results(student: Student, assignment: Assignment | None = None) -> dict[str, Any]:
    own = Entrant.objects.filter(version__agent__authors=student, tournament__published=True)
    if assignment:
        own = own.filter(version__agent__assignment=assignment)
    return {"entrants": own.select_related("tournament").order_by("-tournament__created_at")}
