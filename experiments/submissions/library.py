"""Storing agents, and finding those that can play."""

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.http import HttpRequest

from experiments.courses.access import students_of
from experiments.courses.models import Course, Student
from experiments.submissions.archives import pack
from experiments.submissions.models import Agent, AgentVersion, Assignment
from market.code import AgentCode


@transaction.atomic
def add_version(
    agent: Agent, code: AgentCode, *, uploaded_by: Student | None = None, late: bool = False
) -> AgentVersion:
    Agent.objects.select_for_update().get(pk=agent.pk)
    last = agent.versions.aggregate(last=Max("number"))["last"] or 0
    return agent.versions.create(
        number=last + 1,
        archive=pack(code.files),
        digest=code.digest,
        uploaded_by=uploaded_by,
        late=late,
    )


def instructors_agent(course: Course, name: str, assignment: Assignment | None = None) -> Agent:
    """The agent of this name that belongs to no student, made if need be."""
    own = course.agents.filter(assignment=assignment, authors=None, name__iexact=name)
    return own.first() or course.agents.create(
        assignment=assignment, name=free_name(course, assignment, name)
    )


def store_agent(course: Course, code: AgentCode) -> AgentVersion:
    """Add the code to the instructors' own agents, as a new version if its name is known."""
    return add_version(instructors_agent(course, code.name), code)


def free_name(course: Course, assignment: Assignment | None, wanted: str) -> str:
    names = course.agents.filter(assignment=assignment).values_list("name", flat=True)
    return distinct_name(wanted, {name.casefold() for name in names})


def distinct_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, numbered if need be. `taken` holds names in folded case."""
    name, number = wanted[:110], 1
    while name.casefold() in taken:
        number += 1
        name = f"{wanted[:110]} ({number})"
    return name


def newest(versions: QuerySet[AgentVersion]) -> QuerySet[AgentVersion]:
    """Of these versions, each agent's last. Their files are read only when asked for."""
    later = versions.filter(agent=OuterRef("agent"), number__gt=OuterRef("number"))
    return versions.filter(~Exists(later)).select_related("agent").defer("archive", "trial")


def usable_agents(course: Course, *, on_time_only: bool = False) -> QuerySet[AgentVersion]:
    """The version that counts of each agent: the newest, unless it could not even be loaded."""
    versions = AgentVersion.objects.filter(agent__course=course)
    if on_time_only:
        versions = versions.filter(late=False)
    return newest(versions.exclude(status=AgentVersion.Status.BROKEN))


def own_agents(request: HttpRequest, course: Course) -> QuerySet[AgentVersion]:
    """The usable agents of the student whom this browser stands for."""
    return usable_agents(course).filter(agent__authors__in=students_of(request))
