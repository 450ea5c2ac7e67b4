"""The monitor's buttons."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from experiments.live.access import session_or_404
from experiments.live.forms import AnnouncementForm
from experiments.live.models import Participant, Session
from experiments.live.play import controls
from experiments.live.play.sessions import start_session
from experiments.live.views.board import read_board
from experiments.live.views.monitor import board, stand_in_form
from market.errors import InputError

ADDED_SECONDS = 30

#: Does something to a session, and may say what it did.
Action = Callable[[Session, QueryDict], str | None]


@require_POST
@login_required
def act(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    session = session_or_404(request.user, pk)
    if action not in ACTIONS:
        raise Http404
    # The buttons among the markets answer in place, so that a long page does not jump.
    in_place = "HX-Request" in request.headers
    try:
        report = ACTIONS[action](session, request.POST)
    except InputError as error:
        messages.error(request, str(error))
        return HttpResponseClientRefresh() if in_place else redirect(session)
    if in_place:
        return board(request, session)
    if report:
        messages.success(request, report)
    return redirect(session)


def _number(data: QueryDict, name: str) -> int:
    try:
        return int(forms.IntegerField(min_value=1, max_value=2**63 - 1).clean(data.get(name)))
    except forms.ValidationError:
        raise InputError(f"No {name} was chosen.") from None


def _person(session: Session, data: QueryDict) -> Participant:
    if person := session.participants.filter(number=_number(data, "participant")).first():
        return person
    raise InputError("That participant is not in this session.")


def _add_time(session: Session, data: QueryDict) -> str:
    controls.add_time(session, ADDED_SECONDS)
    return f"Every open period has {ADDED_SECONDS} seconds more."


def _advance(session: Session, data: QueryDict) -> None:
    controls.advance(session, _number(data, "market") if "market" in data else None)


def _announce(session: Session, data: QueryDict) -> str:
    form = AnnouncementForm(data)
    if not form.is_valid():
        raise InputError(f"The announcement was not sent. {form.errors['text'][0]}")
    controls.announce(session, form.cleaned_data["text"])
    return "Everyone sees the announcement." if form.cleaned_data["text"] else "It is taken down."


def _hand_over(session: Session, data: QueryDict) -> str:
    person = _person(session, data)
    if "stand_in" not in data:
        controls.hand_over(session, [person.pk])
    elif (form := stand_in_form(session, data)).is_valid():
        controls.hand_over(session, [person.pk], *form.chosen())
    else:
        raise InputError("That agent is not in this course.")
    return f"An agent now plays for {person}."


def _hand_over_dropped(session: Session, data: QueryDict) -> str:
    numbers = [person.number for person in read_board(session).dropped]
    dropped = session.participants.filter(number__in=numbers).values_list("pk", flat=True)
    controls.hand_over(session, list(dropped))
    return "Agents now play the dropped seats. Their owners can take them back."


def _hand_back(session: Session, data: QueryDict) -> str:
    person = _person(session, data)
    controls.hand_back(session, [person.pk])
    return f"{person} has the seat again."


def _seat(session: Session, data: QueryDict) -> None:
    people = [_person(session, data)] if "participant" in data else session.participants.all()
    controls.seat_latecomers(session, [person.pk for person in people])


def _remove(session: Session, data: QueryDict) -> str:
    person = _person(session, data)
    controls.remove(person)
    return f"{person} was removed."


ACTIONS: dict[str, Action] = {
    "start": lambda session, _: start_session(session),
    "pause": lambda session, _: controls.pause(session),
    "resume": lambda session, _: controls.resume(session),
    "end": lambda session, _: controls.end(session),
    "add-time": _add_time,
    "advance": _advance,
    "announce": _announce,
    "hand-over": _hand_over,
    "hand-over-dropped": _hand_over_dropped,
    "hand-back": _hand_back,
    "seat": _seat,
    "remove": _remove,
}
