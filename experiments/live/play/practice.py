"""A visitor's game against standardized agents. Anyone can start one, so their number is capped."""

from datetime import timedelta
from functools import cache
from itertools import cycle, islice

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
from market.designs import open_market
from market.errors import GridbidError, InputError

#: Enough speculators that a player's own offer often sets the price.
RIVALS = {"blocks": ("SS", "SS", "WS", "WS", "MC")}
MAX_GAMES = 500
KEPT_FOR = timedelta(days=1)
#: When there are too many, a game that has stood still this long makes room.
IDLE = timedelta(minutes=10)
_DELETED_AT_ONCE = 5


class NoRoomError(GridbidError):
    """No practice game can be started just now."""


def start_practice(design: str = "blocks", role: str = "") -> Participant:
    """The player takes the first seat, or the first that has `role`."""
    plan = _plan(design, role)
    with transaction.atomic():
        _make_room()
        session = create_session(None, "Practice game", plan)
        player = add_participant(session)
        mark_ready(player)
        start_session(session)
    return player


@cache
def _plan(design: str, role: str) -> SessionPlan:
    market = open_market({"market": design})
    if role and role not in market.roles:
        raise InputError(f"The roles in this market are {', '.join(dict.fromkeys(market.roles))}.")
    rivals = cycle(RIVALS.get(design, market.standardized))
    lineup = [SeatPlan(builtin=name) for name in islice(rivals, market.seats - 1)]
    lineup.insert(market.roles.index(role) if role else 0, SeatPlan())
    treatment = Treatment(rules={"market": design}, lineup=tuple(lineup))
    return SessionPlan(
        treatments=(treatment,), period_seconds=120, join_by_code=False, max_people=1
    )


def _make_room() -> None:
    practice, now = Session.objects.filter(course=None), timezone.now()
    stale = Q(games__opened_at__lt=now - (IDLE if practice.count() >= MAX_GAMES else KEPT_FOR))
    oldest = practice.filter(stale).order_by("games__opened_at")[:_DELETED_AT_ONCE]
    practice.filter(pk__in=list(oldest.values_list("pk", flat=True))).delete()
    if practice.count() >= MAX_GAMES:
        raise NoRoomError("Too many practice games are being played. Try again in a few minutes.")
