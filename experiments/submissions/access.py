"""Who may see an agent: the course's instructors and its own authors."""

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.courses.access import courses_of, students_of
from experiments.submissions.models import Agent, AgentVersion, Assignment


def assignment_or_404(request: HttpRequest, pk: int) -> Assignment:
    return get_object_or_404(Assignment, pk=pk, course__in=courses_of(request.user))


def visible_agents(request: HttpRequest) -> QuerySet[Agent]:
    written = Agent.objects.filter(authors__in=students_of(request))
    return Agent.objects.filter(Q(course__in=courses_of(request.user)) | Q(pk__in=written))


def version_or_404(request: HttpRequest, pk: int) -> AgentVersion:
    versions = AgentVersion.objects.select_related("agent", "job").defer("archive")
    return get_object_or_404(versions, pk=pk, agent__in=visible_agents(request))


def teaches(request: HttpRequest, agent: Agent) -> bool:
    return courses_of(request.user).filter(pk=agent.course_id).exists()
