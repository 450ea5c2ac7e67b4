"""Keeps a course's students in step with its roster and with platforms' zips."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from django.db import transaction

from experiments.courses.models import Course, Student
from market.errors import InputError
from market.intake import Author, Platform
from market.text import words
from tournament import roster as listed

MOST_STUDENTS = 20_000
_TEXT_FIELDS = [field.name for field in fields(listed.Student) if field.name != "platform"]
_IDS = ("email", "username", "student_id")


def as_listed(student: Student) -> listed.Student:
    platform = Platform(student.platform) if student.platform else None
    return listed.Student(platform=platform, **{f: getattr(student, f) for f in _TEXT_FIELDS})


def read_author(data: dict[str, Any]) -> Author:
    return replace(Author(**data), platform=Platform(data["platform"]))


class ClassList:
    """Finds which of some students a name or an id means. In doubt it finds nobody."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._roster = listed.Roster(tuple(map(as_listed, self.students)))
        self._index: dict[tuple[str, str], set[Student]] = defaultdict(set)
        for student in self.students:
            for key in [*_id_keys(student), _name_key(student)]:
                self._index[key].add(student)

    def author(self, author: Author) -> Student | None:
        match = self._roster.match(author)
        if match is None:
            return None
        # The match carries the author's ids in place of its own, so namesakes are told by the rest.
        namesakes = self._index[_name_key(match)]
        alike = [s for s in namesakes if (s.email, s.student_id) == (match.email, match.student_id)]
        if len(alike) > 1:
            alike = [s for s in alike if author.id.casefold() in _platform_ids(s)]
        return alike[0] if len(alike) == 1 else None

    def same_person(self, entry: Student | listed.Student) -> Student | None:
        """By an id; or by name, unless both have an id of one kind, which then differs."""
        for key in _id_keys(entry):
            if len(found := self._index.get(key, set())) == 1:
                return next(iter(found))
        namesakes = [
            student
            for student in self._index.get(_name_key(entry), set())
            if not any(getattr(student, field) and getattr(entry, field) for field in _IDS)
            and not (student.platform_id and entry.platform_id)
        ]
        return namesakes[0] if len(namesakes) == 1 else None


def _platform_ids(student: Student) -> set[str]:
    return {student.platform_id.casefold(), student.username.casefold()}


def _id_keys(student: Student | listed.Student) -> list[tuple[str, str]]:
    keys = [("id", getattr(student, field).casefold()) for field in _IDS]
    keys.append((str(student.platform or ""), student.platform_id))
    return [key for key in keys if key[1]]


def _name_key(student: Student | listed.Student) -> tuple[str, str]:
    return "name", " ".join(sorted(words(student.name)))


def new_student(course: Course, entry: listed.Student) -> Student:
    return Student(course=course, **(asdict(entry) | {"platform": entry.platform or ""}))


@dataclass(frozen=True)
class RosterChanges:
    added: int
    updated: int
    #: On the roster before, but not in this file. They stay.
    absent: int


@transaction.atomic
def import_roster(course: Course, roster: listed.Roster) -> RosterChanges:
    """Students who are known already keep their links and their work."""
    if len(roster.students) > MOST_STUDENTS:
        raise InputError(f"A roster may list at most {MOST_STUDENTS:,} students.")
    enrolled = ClassList(course.students.filter(on_roster=True))
    # Never those who named themselves: that would let anyone into a classmate's team.
    from_zips = {}
    for student in course.students.filter(on_roster=False).exclude(platform=""):
        author = Author(student.name, Platform(student.platform), _zip_id(student))
        if match := roster.match(author):
            from_zips[match.name, match.email, match.student_id] = student
    added, updated = [], set()
    for entry in roster.students:
        known = enrolled.same_person(entry) or from_zips.get(
            (entry.name, entry.email, entry.student_id)
        )
        if known is None or known in updated:
            added.append(new_student(course, entry))
            added[-1].on_roster = True
        else:
            _update(known, entry)
            updated.add(known)
    Student.objects.bulk_create(added)
    return RosterChanges(len(added), len(updated), len(set(enrolled.students) - updated))


def _zip_id(student: Student) -> str:
    return student.platform_id or student.username


def _update(student: Student, entry: listed.Student) -> None:
    if entry.platform and (entry.platform_id or not student.platform_id):
        student.platform = entry.platform
    for field in _TEXT_FIELDS:
        setattr(student, field, getattr(entry, field) or getattr(student, field))
    student.on_roster = True
    student.save()
