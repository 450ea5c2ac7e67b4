"""Reads a class list: one's own spreadsheet, or a learning platform's gradebook export."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from market.errors import InputError
from market.intake import Author, Platform
from market.tables import Table, read_table
from market.text import listing, one_line, words

# Headings without case, accents or spaces. For each field, an earlier one is preferred.
_HEADINGS = {
    "name": "fullname studentname name student displayname vollstandigername nombrecompleto",
    "first": "firstname first givenname givennames forename vorname prenom nombre voornaam",
    "last": "lastname last surname familyname nachname nom nomdefamille apellidos achternaam",
    "email": "email emailaddress mail studentemail emailadresse adressedecourriel courriel correo",
    "username": "username sisloginid loginid login netid userid user anmeldename benutzername",
    "student_id": (
        "sisuserid studentid orgdefinedid idnumber studentnumber studentno matrikelnummer id"
    ),
    "section": "section sections tutorial",
    "team": "team teamname group groupname groups gruppe groupe",
}
_KNOWN = {"identifier", *" ".join(_HEADINGS.values()).split()}
_NOT_STUDENTS = {"pointspossible", "studenttest", "teststudent"}
_LONGEST = 150


@dataclass(frozen=True)
class Student:
    """Any field but the name may be empty."""

    name: str
    email: str = ""
    username: str = ""
    #: The institution's number for the student.
    student_id: str = ""
    #: The platform's own number: Canvas's ID, or Moodle's participant number.
    platform_id: str = ""
    section: str = ""
    team: str = ""
    #: The platform that gave `platform_id`, which means nothing to any other.
    platform: Platform | None = None

    @classmethod
    def from_author(cls, author: Author) -> "Student":
        """All that a platform's zip tells of a student."""
        if author.platform is Platform.BLACKBOARD:
            return cls(author.name, username=author.id, platform=author.platform)
        return cls(author.name, platform_id=author.id, platform=author.platform)


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...]
    platform: Platform | None = None
    notices: tuple[str, ...] = ()

    def match(self, author: Author) -> Student | None:
        """The one student who is this author, by id or else by name. Namesakes match no one."""
        signed = Student.from_author(author)
        for key in _keys(signed):
            found = [s for s in self._index.get(key, []) if not _differ(s, signed)]
            if len(found) == 1:
                if signed.platform_id:
                    return replace(found[0], platform_id=author.id, platform=author.platform)
                return replace(found[0], username=found[0].username or signed.username)
        return None

    @cached_property
    def _index(self) -> dict[tuple[str, str], list[Student]]:
        index = defaultdict(list)
        for student in self.students:
            for key in _keys(replace(student, platform=student.platform or self.platform)):
                index[key].append(student)
        return dict(index)


def read_roster(file: str | Path, data: bytes | None = None) -> Roster:
    """Read the file at a path, or `data` under that name."""
    table = read_table(file, data, known=lambda cell: _key(cell) in _KNOWN)
    headings = {_key(heading): column for column, heading in enumerate(table.headers)}
    platform = _platform_of(headings)
    columns = _columns(table, headings, platform)
    students: dict[Student, int] = {}
    for row, cells in enumerate(table.rows):
        fields = {field: one_line(cells[column], _LONGEST) for field, column in columns.items()}
        student = _student(fields, platform)
        if platform is Platform.CANVAS and (
            not student.name or _key(student.name) in _NOT_STUDENTS
        ):
            continue
        if not student.name:
            table.notices.append(f"Left out {table.line(row)}, which names no one.")
        elif student in students:
            table.notices.append(f"Left out {table.line(row)}, which repeats {student.name}.")
        else:
            if student.email and not re.fullmatch(r"[^@\s]+@[^@\s]+", student.email):
                raise table.error(row, columns["email"], "is not an email address")
            students[student] = row
    if not students:
        raise InputError(f"{table.name} lists no students.")
    _check_unique(table, students)
    return Roster(tuple(students), platform, tuple(table.notices))


def _key(text: str) -> str:
    return "".join(words(text))


def _keys(student: Student) -> list[tuple[str, str]]:
    """What may identify a student, the surest first."""
    parts = words(student.name)
    # Canvas's zips run a name together, the last name first.
    turns = dict.fromkeys("".join(parts[n:] + parts[:n]) for n in range(len(parts)))
    keys = [
        (str(student.platform), student.platform_id),
        ("username", student.username.casefold()),
        ("username", student.email.partition("@")[0].casefold() * (not student.username)),
        *(("name", turn) for turn in turns),
    ]
    return [key for key in keys if key[1]]


def _differ(one: Student, other: Student) -> bool:
    """Whether their ids show two students to be different people, whatever their names."""
    if one.platform is other.platform is Platform.CANVAS and one.platform_id:
        return one.platform_id != other.platform_id
    usernames = {one.username.casefold(), other.username.casefold()}
    return len(usernames - {""}) == 2


def _platform_of(headings: dict[str, int]) -> Platform | None:
    def has(*names: str) -> bool:
        return all(name in headings for name in names)

    if has("id", "section") and (has("sisloginid") or list(headings)[:2] == ["student", "id"]):
        return Platform.CANVAS
    if has("orgdefinedid") or has("endoflineindicator"):
        return Platform.BRIGHTSPACE
    if has("username", "lastaccess") or has("username", "availability"):
        return Platform.BLACKBOARD
    if has("identifier", "fullname") or has("idnumber", "emailaddress"):
        return Platform.MOODLE
    return None


def _columns(table: Table, headings: dict[str, int], platform: Platform | None) -> dict[str, int]:
    columns = {}
    own_id = (
        {Platform.CANVAS: "id", Platform.MOODLE: "identifier"}.get(platform) if platform else ""
    )
    if own_id and own_id in headings:
        columns["platform_id"] = headings.pop(own_id)
    for field, names in _HEADINGS.items():
        if found := [headings[name] for name in names.split() if name in headings]:
            columns[field] = found[0]
    # Beside a first name, a plain "Name" is often the last name alone.
    if "first" in columns and "last" not in columns and "name" in headings:
        columns["last"] = columns.pop("name")
    if not columns.keys() & {"name", "first", "last", "email", "username", "student_id"}:
        raise InputError(
            f'{table.name} needs a header with "name", "email", "username" or "student id". '
            f"It has {listing(table.headers)}."
        )
    return columns


def _student(fields: dict[str, str], platform: Platform | None) -> Student:
    first, last = fields.pop("first", ""), fields.pop("last", "")
    is_whole = first != last and first in last.split()
    name = fields.pop("name", "") or (last if is_whole else f"{first} {last}".strip())
    fields = {field: text for field, text in fields.items() if text.lower() not in ("-", "n/a")}
    if platform is Platform.BRIGHTSPACE:
        # It writes # before each id, so that Excel keeps leading zeros.
        fields = {field: text.removeprefix("#") for field, text in fields.items()}
    if platform is Platform.MOODLE and "platform_id" in fields:
        fields["platform_id"] = re.sub(r"\D", "", fields["platform_id"])
    if address := re.search(r"<(\S+@\S+)>$", fields.get("email", "")):
        fields["email"] = address[1]
    name = name or fields.get("email") or fields.get("username") or fields.get("student_id", "")
    return Student(name, platform=platform, **fields)


def _check_unique(table: Table, students: dict[Student, int]) -> None:
    for field in ("email", "username", "student_id", "platform_id"):
        seen: dict[str, int] = {}
        for student, row in students.items():
            value = getattr(student, field)
            if value and (earlier := seen.setdefault(value.casefold(), row)) != row:
                raise InputError(
                    f'{table.place(row)}: the {field.replace("_", " ")} "{value}" is also on '
                    f"{table.line(earlier)}. Keep one row for each student."
                )
