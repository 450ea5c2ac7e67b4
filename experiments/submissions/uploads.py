"""From uploaded files to stored agents whose trials are queued."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from experiments.courses.models import Course, Student
from experiments.courses.roster import ClassList, new_student, read_author
from experiments.submissions import library
from experiments.submissions.archives import pack, unpack
from experiments.submissions.models import Agent, AgentVersion, Assignment, ClassUpload
from experiments.submissions.trials import queue_trial
from experiments.web.forms import Upload
from market import sandbox
from market.code import AgentCode
from market.errors import InputError, SandboxError
from market.intake import Author, Found, find_agents, find_in_zip, read_upload
from market.shipped import EXAMPLES
from tournament import roster as listed

_KEPT_UNANSWERED = timedelta(days=2)


def require_sandbox() -> None:
    if reason := sandbox.refusal():
        raise SandboxError(f"This server cannot take agents. {reason}")


def _as_one(uploads: list[Upload]) -> Upload:
    if len(uploads) == 1:
        return uploads[0]
    files: dict[str, bytes] = {}
    for name, data in uploads:
        if name in files:
            raise InputError(f"Two of the files are called {name}. Rename one.")
        files[name] = data
    return Upload("upload.zip", pack(files))


def read_one_agent(uploads: list[Upload]) -> AgentCode:
    require_sandbox()
    return read_upload(*_as_one(uploads))


def read_class(course: Course, assignment: Assignment | None, uploads: list[Upload]) -> ClassUpload:
    """Find the agents and who wrote them. Nothing is saved, and nothing runs."""
    require_sandbox()
    upload = _as_one(uploads)
    return _staged(course, assignment, upload.name, find_in_zip(*upload))


def read_examples(course: Course) -> ClassUpload:
    require_sandbox()
    return _staged(course, None, "examples", find_agents(EXAMPLES / "agents"))


def _staged(course: Course, assignment: Assignment | None, name: str, found: Found) -> ClassUpload:
    entrants: list[dict[str, Any]] = [
        *({"name": code.name, "problem": "", "files": sorted(code.files)} for code in found.agents),
        *({"name": one.name, "problem": one.reason, "files": []} for one in found.rejected),
    ]
    for entrant in entrants:
        author = found.authors.get(entrant["name"])
        entrant["author"] = author and asdict(author)
    files = {
        f"{place}/{path}": content
        for place, code in enumerate(found.agents)
        for path, content in code.files.items()
    }
    findings = {
        "entrants": entrants,
        "ignored": [[one.path, one.reason] for one in found.ignored],
        "notices": found.notices,
    }
    return ClassUpload(
        course=course, assignment=assignment, filename=name, findings=findings, archive=pack(files)
    )


def needs_preview(upload: ClassUpload) -> bool:
    """All but one agent with nothing to remark on."""
    first, *others = upload.findings["entrants"]
    remarks = upload.findings["ignored"] or upload.findings["notices"]
    return bool(others or remarks or first["author"] or first["problem"])


def hold_for_preview(upload: ClassUpload) -> None:
    ClassUpload.objects.filter(created_at__lt=timezone.now() - _KEPT_UNANSWERED).delete()
    upload.save()


def accept(upload: ClassUpload) -> list[AgentVersion]:
    """Store what is new or changed, and queue its trials. Doing it twice adds nothing."""
    require_sandbox()
    files = unpack(upload.archive)
    students = ClassList(s for s in upload.course.students.all() if not s.is_self_named)
    versions = []
    for place, entrant in enumerate(upload.findings["entrants"]):
        code = AgentCode(entrant["name"], {p: files[f"{place}/{p}"] for p in entrant["files"]})
        # One transaction each, so that a large class never holds up a live session's offers.
        with transaction.atomic():
            if version := _accept_entrant(upload, entrant, code, students):
                versions.append(version)
    return versions


def _accept_entrant(
    upload: ClassUpload, entrant: Mapping[str, Any], code: AgentCode, students: ClassList
) -> AgentVersion | None:
    author = read_author(entrant["author"]) if entrant["author"] else None
    if author:
        agent = _authors_agent(upload, code.name, author, students.author(author))
    elif entrant["problem"]:
        return None
    else:
        agent = library.instructors_agent(upload.course, code.name, upload.assignment)
    if agent.versions.values_list("digest", flat=True).first() == code.digest:
        return None
    version = library.add_version(agent, code, late=bool(author and author.late))
    if entrant["problem"]:
        # Kept, so that the author is told why and is not forgotten when grades go out.
        version.status = AgentVersion.Status.BROKEN
        version.trial = {"fault": {"period": 0, "message": entrant["problem"]}}
        version.save(update_fields=["status", "trial"])
    else:
        queue_trial(version)
    return version


def _authors_agent(upload: ClassUpload, name: str, author: Author, known: Student | None) -> Agent:
    course, assignment = upload.course, upload.assignment
    agents = course.agents.filter(assignment=assignment)
    signed = {"platform_author__platform": author.platform, "platform_author__id": author.id}
    agent = agents.filter(**signed).first()
    if agent is None and known:
        agent = agents.filter(authors=known, platform_author__isnull=True).first()
    if agent is None:
        agent = course.agents.create(
            assignment=assignment, name=library.free_name(course, assignment, name)
        )
        if known is None:
            known = new_student(course, listed.Student.from_author(author))
            known.save()
        agent.authors.add(known)
    agent.platform_author = asdict(author)
    agent.save(update_fields=["platform_author"])
    return agent
