"""Creating a session, admitting people to it and starting it."""

from django.db import IntegrityError, transaction
from django.db.models import Max
from django.utils import timezone

from experiments.courses.models import Course
from experiments.live.models import Participant, Session, new_token
from experiments.live.plan import SessionPlan
from experiments.live.play.locks import changing, lock_session
from experiments.live.play.rounds import open_what_follows
from experiments.live.play.seating import seat_everyone
from experiments.submissions.models import AgentVersion
from market.draws import new_seed
from market.errors import InputError

_TRIES_FOR_A_FREE_CODE = 5


def create_session(course: Course | None, title: str, plan: SessionPlan) -> Session:
    """A session in its lobby, or an `InputError`."""
    _check_agents(course, plan)
    stored = plan.model_dump(mode="json")
    seed = new_seed() if plan.seed is None else plan.seed
    for tries_left in reversed(range(_TRIES_FOR_A_FREE_CODE)):
        session = Session(course=course, title=title[:120], plan_data=stored, seed=seed)
        try:
            with transaction.atomic():
                session.save()
            break
        except IntegrityError:
            if not tries_left:
                raise
    return session


@transaction.atomic
def add_participant(session: Session, name: str = "", token: str = "") -> Participant:
    """Admit a person, or raise an `InputError`. A `token` given twice admits only one."""
    session = lock_session(session.pk)
    if token and (known := session.participants.filter(token=token).first()):
        return known
    if session.status == Session.Status.FINISHED:
        raise InputError("This session has finished.")
    if not session.plan.seats_people:
        raise InputError("This session has no seats for people.")
    if session.participants.count() >= session.plan.max_people:
        raise InputError("This session is full.")
    number = (session.participants.aggregate(last=Max("number"))["last"] or 0) + 1
    return session.participants.create(number=number, name=name[:60], token=token or new_token())


def mark_ready(participant: Participant) -> None:
    if participant.ready_at is None:
        participant.ready_at = timezone.now()
        Participant.objects.filter(pk=participant.pk).update(ready_at=participant.ready_at)


def start_session(session: Session) -> None:
    """Seat everyone who is in the lobby and open the first round. Starting twice does no harm."""
    with changing(session.pk) as session:
        if session.status != Session.Status.LOBBY:
            return
        people = list(session.participants.filter(ready_at__isnull=False))
        if session.plan.seats_people and not people:
            raise InputError("Nobody is in the lobby yet, so there is nobody to seat.")
        _check_agents(session.course, session.plan)
        session.status, session.started_at = Session.Status.RUNNING, timezone.now()
        session.save(update_fields=["status", "started_at"])
        seat_everyone(session, people)
        open_what_follows(session)


def _check_agents(course: Course | None, plan: SessionPlan) -> None:
    wanted = plan.uploaded_agents
    found = AgentVersion.objects.filter(agent__course=course, pk__in=wanted)
    if missing := wanted - set(found.values_list("pk", flat=True)):
        raise InputError(f"The line-up names agent {min(missing)}, which is not in this course.")
