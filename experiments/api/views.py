"""The routes of the HTTP API. docs/http-api.md is their reference."""

import json
from collections.abc import Iterator
from typing import Annotated, Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.http import Http404, HttpRequest, JsonResponse, StreamingHttpResponse
from pydantic import AfterValidator, Field, StringConstraints

from experiments.api.plumbing import read_body, route
from experiments.courses.access import course_or_404, courses_of
from experiments.debrief import exports, labelling
from experiments.debrief.exports import files
from experiments.debrief.exports.source import Table
from experiments.debrief.models import Labelling
from experiments.live.access import session_or_404
from experiments.live.models import Offer, Participant, Session
from experiments.live.plan import MAX_PEOPLE, SessionPlan
from experiments.live.play import controls
from experiments.live.play.sessions import start_session
from experiments.research.models import create_study, procedure_of
from experiments.research.people import erase, invite
from experiments.research.procedure import Procedure
from experiments.submissions.library import usable_agents
from experiments.web.links import public_url
from experiments.web.requests import instructor
from market.errors import InputError
from market.rules import Section
from market.text import one_line

Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=120),
    AfterValidator(lambda text: one_line(text, 120)),
]


class NewCourse(Section):
    name: Name


class NewSession(Section):
    title: Name
    plan: SessionPlan = Field(default_factory=SessionPlan)
    procedure: Procedure = Procedure()


class NewParticipants(Section):
    names: list[Name] = Field(min_length=1, max_length=MAX_PEOPLE)


@route("GET", "POST")
def courses(request: HttpRequest) -> JsonResponse:
    if request.method == "GET":
        return JsonResponse({"courses": list(courses_of(request.user).values("id", "name"))})
    name, user = read_body(request, NewCourse).name, instructor(request)
    with transaction.atomic():
        course = user.owned_courses.create(name=name)
        course.instructors.add(user)
    return JsonResponse({"id": course.pk, "name": course.name}, status=201)


@route("GET")
def agents(request: HttpRequest, pk: int) -> JsonResponse:
    found = usable_agents(course_or_404(request.user, pk))
    return JsonResponse({"agents": [{"id": each.pk, "name": each.name} for each in found]})


@route("GET", "POST")
def sessions(request: HttpRequest, pk: int) -> JsonResponse:
    course = course_or_404(request.user, pk)
    if request.method == "GET":
        return JsonResponse({"sessions": list(map(_brief, course.sessions.defer("plan_data")))})
    new = read_body(request, NewSession)
    created = create_study(course, new.title, new.plan, new.procedure)
    return JsonResponse(_full(request, created), status=201)


@route("GET")
def session(request: HttpRequest, pk: int) -> JsonResponse:
    return JsonResponse(_full(request, session_or_404(request.user, pk)))


@route("POST")
def act(request: HttpRequest, pk: int, action: str) -> JsonResponse:
    actions = {
        "start": start_session,
        "pause": controls.pause,
        "resume": controls.resume,
        "advance": controls.advance,
        "end": controls.end,
        "label": _label,
    }
    if action not in actions:
        raise Http404
    actions[action](session_or_404(request.user, pk))
    return JsonResponse(_full(request, session_or_404(request.user, pk)))


@route("GET", "POST")
def participants(request: HttpRequest, pk: int) -> JsonResponse:
    found = session_or_404(request.user, pk)
    if request.method == "GET":
        people, status = list(found.participants.all()), 200
    else:
        people, status = invite(found, read_body(request, NewParticipants).names), 201
    site = public_url(request, "/").removesuffix("/")
    return JsonResponse({"participants": [_person(site, each) for each in people]}, status=status)


@route("DELETE")
def participant(request: HttpRequest, pk: int, number: int) -> JsonResponse:
    person = session_or_404(request.user, pk).participants.filter(number=number).first()
    if person is None:
        raise Http404
    erase(person)
    return JsonResponse({"erased": number})


@route("GET")
def table(request: HttpRequest, pk: int, name: str, extension: str) -> StreamingHttpResponse:
    found = session_or_404(request.user, pk)
    if name not in exports.TABLES or extension not in ("csv", "json"):
        raise Http404
    if request.GET.get("names", "false") not in ("true", "false"):
        raise InputError("names: should be true or false")
    names = request.GET.get("names") == "true"
    if extension == "csv":
        return files.csv_response(request, found, name, names=names)
    lines = _json_lines(exports.table(found, name, names=names))
    return StreamingHttpResponse(files.streamed(request, lines), content_type="application/json")


def _label(found: Session) -> None:
    if not labelling.finished_games(found):
        raise InputError("No game that can be labelled has finished yet.")
    labelling.request_labels(found)


def _json_lines(content: Table) -> Iterator[bytes]:
    rows = content.rows()
    header = next(rows)
    yield b"["
    for at, row in enumerate(rows):
        record = json.dumps(dict(zip(header, row, strict=True)), cls=DjangoJSONEncoder)
        yield f"{',' if at else ''}\n{record}".encode()
    yield b"\n]\n"


def _brief(found: Session) -> dict[str, Any]:
    facts = ("title", "code", "status", "created_at", "started_at", "finished_at")
    return {"id": found.pk, "course": found.course_id} | {key: getattr(found, key) for key in facts}


def _full(request: HttpRequest, found: Session) -> dict[str, Any]:
    made = Offer.objects.filter(seat__game__session=found, source=Offer.Source.PERSON)
    labels = Labelling.objects.filter(session=found).values_list("job__state", flat=True)
    return _brief(found) | {
        "join_url": public_url(request, found.play_url),
        "seed": found.seed,
        "participants": found.participants.count(),
        "offers_by_people": made.filter(timed_out=False).count(),
        "labels": labels.first(),
        "plan": found.plan.model_dump(mode="json"),
        "procedure": procedure_of(found).model_dump(mode="json"),
    }


def _person(site: str, person: Participant) -> dict[str, Any]:
    return {
        "number": person.number,
        "name": person.name,
        "ready": person.ready_at is not None,
        "url": site + person.personal_url,
    }
