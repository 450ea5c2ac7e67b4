"""Storing agents, and finding those that can play."""

import io
import zipfile

from django.db.models import QuerySet
from django.http import HttpRequest

from experiments.courses.models import Course
from experiments.submissions.models import Agent, AgentVersion
from market.code import AgentCode


def store_agent(course: Course, code: AgentCode) -> AgentVersion:
    agent, _ = Agent.objects.get_or_create(course=course, name=code.name)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, content in code.files.items():
            archive.writestr(path, content)
    return agent.versions.create(number=agent.versions.count() + 1, archive=packed.getvalue())


def usable_agents(course: Course) -> QuerySet[AgentVersion]:
    return AgentVersion.objects.filter(agent__course=course).select_related("agent")


def own_agents(request: HttpRequest, course: Course) -> QuerySet[AgentVersion]:
    student = request.session.get("students", {}).get(str(course.pk), "")
    return usable_agents(course).filter(agent__authors__token=student)
