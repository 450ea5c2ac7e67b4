"""Reads who handed in what from the file names in a learning platform's zip."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import takewhile

from market.errors import InputError
from market.intake.members import Lister, Member
from market.text import decode, one_line


class Platform(StrEnum):
    CANVAS = "canvas"
    MOODLE = "moodle"
    BLACKBOARD = "blackboard"
    BRIGHTSPACE = "brightspace"


@dataclass(frozen=True)
class Author:
    """Who handed in an agent, as the platform names them.

    `id` is Canvas's or Brightspace's user number, Moodle's participant number, or Blackboard's
    username. Only Canvas marks late work; only Blackboard and Brightspace give the time.
    """

    name: str
    platform: Platform
    id: str
    late: bool = False
    submitted: str = ""


@dataclass(frozen=True)
class _HandIn:
    author: Author
    member: Member

    @property
    def is_code(self) -> bool:
        return self.member.is_code or self.member.is_zip


# Canvas comes last, since its form is the loosest.
_FORMS = {
    Platform.MOODLE: r"(?P<name>[^/]*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_?/|_)(?P<file>.+)",
    Platform.BLACKBOARD: (
        r"(?P<id>[^/_]*_[^/]+?)_(?:attempt|poging|intento|tentative|tentativa|Versuch)"
        r"_(?P<time>\d{4}(?:-\d\d){5})(?:[_/](?P<file>.+)|\.txt)"
    ),
    Platform.BRIGHTSPACE: (
        r"(?P<id>\d+)-\d+ ?- (?P<name>[^/]+?) ?- (?P<time>[^/]{0,30}?\d{4}[^/]{0,30}?)"
        r"(?:/| - )(?P<file>.+)"
    ),
    Platform.CANVAS: (
        r"(?P<name>[^/]*?)(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*)"
        r"_(?P<order>[1-9]\d{0,19})_(?P<file>.+)"
    ),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LARGEST_RECEIPT = 100_000


def is_class(members: list[Member]) -> bool:
    """Whether most of these files are named as a platform names them."""
    return len(_hand_ins(members)) * 2 > len(members)


def sort_by_author(
    members: list[Member], lister: Lister
) -> tuple[list[tuple[Author, list[Member]]], list[Member]]:
    """Each author's latest files under their own names, and the files in no platform's form."""
    by_author: dict[tuple[Platform, str], list[_HandIn]] = defaultdict(list)
    found = _hand_ins(members)
    for hand_in in found.values():
        by_author[hand_in.author.platform, hand_in.author.id].append(hand_in)
    others = [member for place, member in enumerate(members) if place not in found]
    heads = [head for platform, head in by_author if platform is Platform.BLACKBOARD]
    assignment = _shared_start(heads) if len(heads) > 1 else ""
    sorted_out = []
    for hand_ins in by_author.values():
        author, files = _latest_attempt(hand_ins, lister)
        if author.platform is Platform.BLACKBOARD:
            author = _blackboard_user(author, assignment, hand_ins)
        sorted_out.append((author, files))
    return sorted_out, others


def _hand_ins(members: list[Member]) -> dict[int, _HandIn]:
    """The members that are in a platform's form, by their place in the list."""
    readings = []
    for platform in _FORMS:
        found = {n: one for n, m in enumerate(members) if (one := _recognise(m, platform))}
        # A data file such as load_2020_10_north.csv has Canvas's form by chance.
        if platform is not Platform.CANVAS or any(one.is_code for one in found.values()):
            readings.append(found)
    # The commonest form prevails, so no student can pose as another by a file's name.
    merged: dict[int, _HandIn] = {}
    for found in sorted(readings, key=len, reverse=True):
        merged = found | merged
    return dict(sorted(merged.items()))


def _recognise(member: Member, platform: Platform) -> _HandIn | None:
    match = re.fullmatch(_FORMS[platform], member.path)
    if not match:
        return None
    parts = match.groupdict("")
    name = one_line(parts.get("name", "")) or one_line(parts["id"])
    time = _sortable_time(parts.get("time", ""))
    author = Author(name, platform, parts["id"], bool(parts.get("late")), time)
    path = parts["file"]
    if platform is Platform.CANVAS:
        # Canvas numbers a file whose name its owner has used before, which breaks imports.
        path = re.sub(r"(?i)(?<=.)(?:-\d{1,3})?(?: ?\(\d+\))?(\.py|\.ipynb|\.zip)$", r"\1", path)
    return _HandIn(author, replace(member, path=path, order=int(parts.get("order", 0))))


def _sortable_time(text: str) -> str:
    """`2025-03-01 14:05`, if the text is in a form that we know; otherwise the text itself."""
    if stamp := re.fullmatch(r"(\d{4}-\d\d-\d\d)-(\d\d)-(\d\d)-(\d\d)", text):
        return "{} {}:{}:{}".format(*stamp.groups())
    found = re.fullmatch(
        r"(?:(\d\d?) )?([a-z]{3})[a-z]*\.?,? (?:(\d\d?),? )?(\d{4})"
        r"(?:,? (\d\d?)[:_.\- ]?(\d\d) ?(?:([ap])\.?m\.?)?)?",
        text.strip().lower(),
    )
    if not found or found[2] not in _MONTHS:
        return one_line(text)
    day_first, month, day, year, hour, minute, half = found.groups("")
    hours = int(hour or 0) % 12 + 12 * (half == "p") if half else int(hour or 0)
    date = f"{year}-{_MONTHS.index(month) + 1:02}-{int(day or day_first or 1):02}"
    return f"{date} {hours:02}:{minute or '00'}"


def _latest_attempt(hand_ins: list[_HandIn], lister: Lister) -> tuple[Author, list[Member]]:
    """The last attempt with code in it: a report handed in afterwards does not displace it."""
    with_code = [one for one in hand_ins if one.is_code] or hand_ins
    author = max(with_code, key=lambda one: (one.author.submitted, one.member.order)).author
    times = {one.author.submitted for one in with_code}
    if len(times) > 1 and not all(re.match(r"\d{4}-\d\d-\d\d", time) for time in times):
        # The dates cannot be ordered, so all attempts are kept and any clash is reported.
        return author, [one.member for one in hand_ins if one.member.path]
    files = []
    for one in hand_ins:
        if not one.member.path:
            lister.ignore(one.member.origin, "Blackboard's receipt")
        elif one.author.submitted != author.submitted:
            lister.ignore(one.member.origin, f"the attempt of {author.submitted} is used")
        else:
            files.append(one.member)
    return author, files


def _shared_start(heads: list[str]) -> str:
    pieces = zip(*(head.split("_")[:-1] for head in heads), strict=False)
    return "_".join(same[0] for same in takewhile(lambda piece: len(set(piece)) == 1, pieces))


def _blackboard_user(author: Author, assignment: str, hand_ins: list[_HandIn]) -> Author:
    """Split `<assignment>_<user>`, either of which may hold underscores."""
    for receipt in (one.member for one in hand_ins if not one.member.path):
        try:
            text = decode("", receipt.read()).text if receipt.size < _LARGEST_RECEIPT else ""
        except InputError:
            continue
        named = re.match(r"\w+: (.{1,200}) \((.{1,100})\)", text)
        if named and author.id.endswith(f"_{named[2]}"):
            return replace(author, name=one_line(named[1]) or named[2], id=named[2])
    user = author.id[len(assignment) + 1 :] if assignment else author.id.rpartition("_")[2]
    return replace(author, name=one_line(user) or author.name, id=user)
