"""Writes grades in the forms that Canvas, Moodle, Blackboard and Brightspace import."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from market.errors import InputError
from market.intake import Platform
from market.tables import to_csv
from market.text import listing, one_line
from tournament.roster import Student

_Marks = list[tuple[Student, float | None]]
_Rows = Iterator[list[object]]


@dataclass(frozen=True)
class Grade:
    student: Student
    #: None leaves the cell empty.
    points: float | None


def can_import(platform: Platform | str, student: Student) -> bool:
    """Whether we hold anything by which the platform would know this student."""
    platform = _platform(platform)
    own_id = _own_id(student, platform)
    return bool(
        {
            Platform.CANVAS: own_id or student.student_id or student.username,
            Platform.MOODLE: own_id or student.email or student.student_id or student.username,
            Platform.BLACKBOARD: student.username,
            Platform.BRIGHTSPACE: student.student_id or student.username,
        }[platform]
    )


def write_grades(
    platform: Platform | str, title: str, grades: Iterable[Grade], out_of: float = 100
) -> bytes:
    """A CSV file with one grade column, called `title`.

    Every student must pass `can_import`: platforms drop other rows, or refuse the whole file.
    """
    platform = _platform(platform)
    marks = [(grade.student, _rounded(grade.points)) for grade in grades]
    form, needs = _FORMS[platform]
    if unknown := [student.name for student, _ in marks if not can_import(platform, student)]:
        raise InputError(
            f"{platform.title()} knows a student by {needs}, and there is none for "
            f"{listing(unknown)}. Use its gradebook export as the roster."
        )
    if not 0 < out_of < math.inf:
        raise InputError(f"Grades must be out of a positive number, not {out_of:g}.")
    rows = form(one_line(title, 120) or "Gridbid", marks, _rounded(out_of) or out_of)
    return to_csv(rows, quote_all=platform is Platform.BLACKBOARD)


def _platform(name: Platform | str) -> Platform:
    try:
        return Platform(name.lower())
    except ValueError:
        known = listing(list(Platform))
        raise InputError(f"{listing([name])} is not a platform. Choose from {known}.") from None


def _rounded(points: float | None) -> float | None:
    if points is None:
        return None
    if not math.isfinite(points):
        raise InputError(f"{points} is not a grade.")
    points = round(points, 2)
    return int(points) if points == int(points) else points


def _own_id(student: Student, platform: Platform) -> str:
    return student.platform_id if student.platform in (platform, None) else ""


def _canvas(title: str, marks: _Marks, out_of: float) -> _Rows:
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title]
    yield ["Points Possible", "", "", "", "", out_of]
    for student, points in marks:
        own_id = _own_id(student, Platform.CANVAS)
        yield [student.name, own_id, student.student_id, student.username, student.section, points]


def _moodle(title: str, marks: _Marks, out_of: float) -> _Rows:
    """Serves both as an assignment's grading worksheet and for the gradebook's CSV import."""
    identity = ["Identifier", "Full name", "Email address", "ID number", "Username"]
    yield [*identity, "Grade", "Maximum Grade", "Last modified (grade)"]
    for student, points in marks:
        own_id = _own_id(student, Platform.MOODLE)
        known_as = [student.name, student.email, student.student_id, student.username]
        yield [own_id and f"Participant {own_id}", *known_as, points, out_of, ""]


def _blackboard(title: str, marks: _Marks, out_of: float) -> _Rows:
    yield ["Username", title]
    for student, points in marks:
        yield [student.username, points]


def _brightspace(title: str, marks: _Marks, out_of: float) -> _Rows:
    yield ["OrgDefinedId", "Username", f"{title} Points Grade", "End-of-Line Indicator"]
    for student, points in marks:
        yield [student.student_id, student.username, points, "#"]


_FORMS: dict[Platform, tuple[Callable[[str, _Marks, float], _Rows], str]] = {
    Platform.CANVAS: (_canvas, "ID, SIS User ID or SIS Login ID"),
    Platform.MOODLE: (_moodle, "participant number, email address, ID number or username"),
    Platform.BLACKBOARD: (_blackboard, "username"),
    Platform.BRIGHTSPACE: (_brightspace, "OrgDefinedId or username"),
}
