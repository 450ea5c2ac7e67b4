"""Which page a participant still owes, before the lobby and after the last period."""

from django.urls import reverse

from experiments.live.hooks import Link
from experiments.live.models import Participant
from experiments.research import briefing
from experiments.research.models import procedure_of, response_of


def before_lobby(participant: Participant) -> str | None:
    procedure, response = procedure_of(participant.session), response_of(participant)
    if procedure.consent and not response.consented_at:
        return page("consent", participant)
    if (procedure.instructions or procedure.quiz) and not response.instructed_at:
        return page("instructions", participant)
    if procedure.quiz and not response.quiz_passed_at and briefing.quiz(participant.session):
        return page("quiz", participant)
    return None


def after_last_period(participant: Participant) -> str | None:
    """In a paid session the receipt is the last page."""
    procedure = procedure_of(participant.session)
    if participant.ready_at is None:
        return None
    if procedure.survey and not response_of(participant).surveyed_at and participant.seats.exists():
        return page("survey", participant)
    return page("payment", participant) if procedure.payment else None


def links(participant: Participant) -> list[Link]:
    return [Link("Instructions", page("instructions", participant))]


def page(name: str, participant: Participant) -> str:
    return reverse(f"research:{name}", args=[participant.session.key])
