"""A visitor's game against standardized agents. Anyone can start one, so their number is capped."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from experiments.live.models import Participant, Session
from experiments.live.plan import SeatPlan, SessionPlan, Treatment
from experiments.live.play.sessions import (
    add_participant,
    create_session,
    mark_ready,
    start_session,
)
from market.errors import InputError

#: Enough speculators that a player's own offer often sets the price.
RIVALS = ("SS", "SS", "WS", "WS", "MC")
MAX_GAMES = 500
KEPT_FOR = timedelta(days=1)
#: When there are too many, a game that has stood still this long makes room.
IDLE = timedelta(minutes=10)
_DELETED_AT_ONCE = 5


@transaction.atomic
def start_practice() -> Participant:
    _make_room()
    lineup = (SeatPlan(), *(SeatPlan(builtin=name) for name in RIVALS))
    plan = SessionPlan(
        treatments=(Treatment(lineup=lineup),), period_seconds=60, join_by_code=False, max_people=1
    )
    session = create_session(None, "Practice game", plan)
    player = add_participant(session)
    mark_ready(player)
    start_session(session)
    return player


def _make_room() -> None:
    practice, now = Session.objects.filter(course=None), timezone.now()
    stale = Q(games__opened_at__lt=now - (IDLE if practice.count() >= MAX_GAMES else KEPT_FOR))
    oldest = practice.filter(stale).order_by("games__opened_at")[:_DELETED_AT_ONCE]
    practice.filter(pk__in=list(oldest.values_list("pk", flat=True))).delete()
    if practice.count() >= MAX_GAMES:
        raise InputError("Too many practice games are being played. Try again in a few minutes.")
