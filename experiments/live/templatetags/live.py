"""What other apps' pages show of live sessions."""

from django import template
from django.db.models import Count, QuerySet

from experiments.courses.models import Course
from experiments.live import hooks
from experiments.live.models import Session

register = template.Library()


@register.simple_tag
def course_sessions(course: Course) -> QuerySet[Session]:
    return course.sessions.defer("plan_data").annotate(people=Count("participants")).order_by("-pk")


@register.simple_tag
def course_links(course: Course) -> list[hooks.Link]:
    return hooks.links(hooks.course_links, course)
