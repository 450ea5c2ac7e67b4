"""The parts that this app adds to the pages of a course."""

from typing import Any

from django import template
from django.db.models import Count

from experiments.courses.models import Course
from experiments.submissions import library
from experiments.submissions.models import AgentVersion, Assignment
from market.designs import DESIGNS
from market.toml import as_toml

register = template.Library()
register.filter(as_toml)


@register.filter
def design_title(rules: dict[str, Any]) -> str:
    return DESIGNS[rules["market"]].title


@register.inclusion_tag("submissions/_course_assignments.html")
def assignment_list(course: Course) -> dict[str, Any]:
    assignments = course.assignments.annotate(agent_count=Count("agents")).order_by("-created_at")
    return {"course": course, "assignments": assignments}


@register.inclusion_tag("submissions/_agents.html", takes_context=True)
def agent_table(
    context: template.Context, course: Course, assignment: Assignment | None = None
) -> dict[str, Any]:
    """An assignment's agents, or else the instructors' own."""
    every = AgentVersion.objects.filter(agent__course=course, agent__assignment=assignment)
    versions = library.newest(every).select_related("job").prefetch_related("agent__authors")
    return {
        "request": context["request"],
        "assignment": assignment,
        "versions": versions,
        "waiting": any(version.is_being_tried for version in versions),
    }
