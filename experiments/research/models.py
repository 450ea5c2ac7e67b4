"""A session's procedure, and what each participant did in it."""

from django.db import models, transaction
from django.utils.crypto import salted_hmac

from experiments.courses.models import Course
from experiments.live.models import Participant, Session
from experiments.live.plan import SessionPlan
from experiments.live.play.sessions import create_session
from experiments.research.procedure import Procedure


class Study(models.Model):
    session = models.OneToOneField(Session, on_delete=models.CASCADE, primary_key=True)
    procedure_data = models.JSONField()

    def __str__(self) -> str:
        return f"Procedure of session {self.pk}"


class Response(models.Model):
    participant = models.OneToOneField(Participant, on_delete=models.CASCADE, primary_key=True)
    consented_at = models.DateTimeField(null=True)
    instructed_at = models.DateTimeField(null=True)
    quiz_attempts = models.PositiveIntegerField(default=0)
    quiz_passed_at = models.DateTimeField(null=True)
    surveyed_at = models.DateTimeField(null=True)
    #: One for each of the survey's questions; blank where it was skipped.
    answers = models.JSONField(default=list)
    erased_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Response of participant {self.pk}"


@transaction.atomic
def create_study(
    course: Course | None, title: str, plan: SessionPlan, procedure: Procedure
) -> Session:
    session = create_session(course, title, plan)
    set_procedure(session, procedure)
    return session


def set_procedure(session: Session, procedure: Procedure) -> None:
    stored = {"procedure_data": procedure.model_dump(mode="json")}
    Study.objects.update_or_create(session=session, defaults=stored)


def procedure_of(session: Session) -> Procedure:
    stored = Study.objects.filter(session=session).values_list("procedure_data", flat=True)
    return Procedure.model_validate(stored.first() or {})


def response_of(participant: Participant) -> Response:
    """An unsaved one, for someone who has answered nothing yet."""
    return getattr(participant, "response", None) or Response(participant=participant)


def pseudonym(session: Session, number: int) -> str:
    """Stable, and no clue to the order of joining. The letter keeps it text in a spreadsheet."""
    digest = salted_hmac("research.pseudonym", f"{session.key}:{number}", algorithm="sha256")
    return f"P{digest.hexdigest()[:10].upper()}"
