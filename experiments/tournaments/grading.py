"""From a ranking to a mark for each student, as the learning platform knows them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.db.models import prefetch_related_objects

from experiments.courses.models import Student
from experiments.courses.roster import ClassList, as_listed, read_author
from experiments.tournaments.models import Entrant, Tournament
from experiments.tournaments.planning import entrants_of
from market.intake import Platform
from tournament import roster as listed
from tournament.grades import can_import


@dataclass(frozen=True)
class Mark:
    student: listed.Student
    entrant: Entrant
    points: float
    #: The student typed their own name and id, and nobody has vouched for them.
    self_named: bool
    #: Why the mark is left out of the file, if it is.
    problem: str = ""


def marks(
    tournament: Tournament, platform: Platform, basis: str, lowest: float, out_of: float
) -> list[Mark]:
    """Points rise in a straight line from the last student's agent to the best. Rejected: 0."""
    entrants = entrants_of(tournament)
    prefetch_related_objects(entrants, "version__agent__authors")
    # The instructors' own agents must not take the top or the bottom of the scale.
    entrants = [entrant for entrant in entrants if entrant.version.agent.authors.all()]
    shares = _shares([entrant for entrant in entrants if entrant.rank], basis)
    roster = ClassList(tournament.course.students.filter(on_roster=True))
    by_person: dict[Student, list[Mark]] = defaultdict(list)
    for entrant in entrants:
        points = lowest + shares[entrant] * (out_of - lowest) if entrant in shares else 0
        for author in entrant.version.agent.authors.all():
            person = (author.is_self_named and roster.same_person(author)) or author
            mark = Mark(_known_as(person, entrant), entrant, points, author.is_self_named)
            if person.is_self_named and roster.students:
                mark = replace(mark, problem="Not found on the roster")
            elif not can_import(platform, mark.student):
                mark = replace(mark, problem=f"No id that {platform.title()} knows")
            by_person[person].append(mark)
    return [mark for claims in by_person.values() for mark in _one_each(claims)]


def _shares(ranked: Sequence[Entrant], basis: str) -> dict[Entrant, float]:
    ranks = [entrant.rank or 0 for entrant in ranked]
    scores = {
        entrant: (entrant.earnings or 0) if basis == "earnings" else -bisect_left(ranks, rank)
        for entrant, rank in zip(ranked, ranks, strict=True)
    }
    low, high = min(scores.values(), default=0), max(scores.values(), default=0)
    return {one: (score - low) / (high - low) if high > low else 1 for one, score in scores.items()}


def _known_as(person: Student, entrant: Entrant) -> listed.Student:
    """With the id from this assignment's zip: Moodle numbers a student afresh in each."""
    student = as_listed(person)
    agent = entrant.version.agent
    if not agent.platform_author or len(agent.authors.all()) > 1:
        return student
    signed = listed.Student.from_author(read_author(agent.platform_author))
    if signed.platform_id:
        return replace(student, platform_id=signed.platform_id, platform=signed.platform)
    return replace(student, username=student.username or signed.username)


def _one_each(claims: list[Mark]) -> list[Mark]:
    """Of several agents in one student's name, only a single vouched-for one is graded."""
    if len(claims) == 1:
        return claims
    vouched = [mark for mark in claims if not mark.self_named]
    return [
        mark if vouched == [mark] else replace(mark, problem="Several agents in this name")
        for mark in claims
    ]
