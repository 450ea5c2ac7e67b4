"""What students do in an assignment: form teams, hand in versions, and compare."""

from dataclasses import dataclass

from django.db import transaction

from experiments.courses.models import Student
from experiments.submissions import library
from experiments.submissions.models import Agent, AgentVersion, Assignment, new_code
from experiments.submissions.trials import queue_trial
from market.code import AgentCode
from market.errors import InputError

#: Trials that one agent may have waiting, so that nobody fills the queue for the class.
MOST_WAITING = 3


def entry_of(assignment: Assignment, student: Student) -> Agent | None:
    """The student's agent. Someone with none takes up that of their team on the roster."""
    own = assignment.agents.filter(authors=student).first()
    if own is None and student.team and assignment.team_size > 1:
        teams = assignment.agents.filter(authors__on_roster=True, authors__team=student.team)
        if own := teams.first():
            own.authors.add(student)
    return own


@transaction.atomic
def hand_in(assignment: Assignment, student: Student, code: AgentCode, name: str) -> AgentVersion:
    assignment = Assignment.objects.select_for_update().get(pk=assignment.pk)
    if assignment.is_closed:
        raise InputError("The deadline has passed, so this upload was not taken.")
    agent = entry_of(assignment, student) or _new_entry(assignment, student, name)
    last = agent.versions.defer("archive").first()
    if last and last.digest == code.digest:
        raise InputError(f"That is the same code as version {last.number}. Is the file saved?")
    if agent.versions.filter(job__state="queued").count() >= MOST_WAITING:
        raise InputError("Your last uploads are still waiting for their trials. Try again shortly.")
    version = library.add_version(agent, code, uploaded_by=student, late=assignment.is_overdue)
    queue_trial(version, urgent=True)
    return version


def _new_entry(assignment: Assignment, student: Student, name: str) -> Agent:
    teammates = [student]
    if student.team and assignment.team_size > 1:
        listed = assignment.course.students.filter(on_roster=True, team=student.team)
        teammates = list(listed.exclude(agents__assignment=assignment))
    agent = assignment.agents.create(
        course=assignment.course,
        name=library.free_name(assignment.course, assignment, name or student.name),
        name_is_public=bool(name),
    )
    agent.authors.add(student, *teammates)
    return agent


@transaction.atomic
def join_team(assignment: Assignment, student: Student, team: Agent) -> None:
    assignment = Assignment.objects.select_for_update().get(pk=assignment.pk)
    if assignment.is_overdue:
        raise InputError("Teams cannot change after the deadline.")
    if entry_of(assignment, student):
        raise InputError("You have an agent in this assignment already.")
    if team.authors.count() >= assignment.team_size:
        raise InputError(f"That team is full: the most is {assignment.team_size}.")
    team.authors.add(student)


@transaction.atomic
def remove_author(agent: Agent, student: Student) -> None:
    agent.authors.remove(student)
    agent.team_code = new_code()
    agent.save(update_fields=["team_code"])


def mark_late_versions(assignment: Assignment) -> None:
    """After the deadline has moved. What a platform marked as late stays so."""
    versions = AgentVersion.objects.filter(agent__assignment=assignment).exclude(uploaded_by=None)
    versions.update(late=False)
    if assignment.deadline:
        versions.filter(created_at__gt=assignment.deadline).update(late=True)


@dataclass(frozen=True)
class Place:
    rank: int
    version: AgentVersion


def leaderboard(assignment: Assignment) -> list[Place]:
    """Each agent's newest tried version, best first. Equal earnings share a rank."""
    tried = AgentVersion.objects.filter(agent__assignment=assignment, earnings__isnull=False)
    places: list[Place] = []
    for position, version in enumerate(library.newest(tried).order_by("-earnings", "pk"), 1):
        tied = places and places[-1].version.earnings == version.earnings
        places.append(Place(places[-1].rank if tied else position, version))
    return places
