"""A session's participants as the instructor deals with them: their pay, and their erasure."""

from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, Sum
from django.dispatch import Signal
from django.utils import timezone

from experiments.live.models import Participant, Session, new_token
from experiments.live.play import controls
from experiments.live.play.sessions import add_participant
from experiments.research.models import Response, procedure_of, pseudonym, response_of

#: Sent with `session`, for whoever keeps a copy of its personal data.
erased = Signal()


@dataclass(frozen=True)
class Person:
    participant: Participant
    response: Response
    pseudonym: str
    #: In games that count, from the period in which they took the seat.
    earnings: float
    #: None if the session is unpaid, or if they never came through to the lobby.
    payment: Decimal | None


def people_of(session: Session, number: int | None = None) -> list[Person]:
    terms = procedure_of(session).payment
    found = session.participants.select_related("response").annotate(
        counted=Sum("seats__earnings", filter=Q(seats__game__practice=False), default=0.0)
    )
    return [
        Person(
            each,
            response_of(each),
            pseudonym(session, each.number),
            round(each.counted, 2),
            terms.amount(each.counted) if terms and each.ready_at else None,
        )
        for each in (found if number is None else found.filter(number=number)).order_by("number")
    ]


@transaction.atomic
def invite(session: Session, names: list[str]) -> list[Participant]:
    """Give each a personal link. If one cannot be admitted, none is."""
    return [add_participant(session, name) for name in names]


@transaction.atomic
def erase(participant: Participant) -> None:
    """Forget the name and survey answers, and shut the link.

    The offers stay, since every rival's results depend on them. An agent plays any games left.
    """
    session = participant.session
    if not participant.seats.exists():
        controls.remove(participant)
    else:
        Participant.objects.filter(pk=participant.pk).update(name="", token=new_token())
        forgotten = {"answers": [], "erased_at": timezone.now()}
        Response.objects.update_or_create(participant=participant, defaults=forgotten)
        if session.status != Session.Status.FINISHED:
            controls.hand_over(session, [participant.pk])
    erased.send(Participant, session=session)
