"""When a period closes."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from experiments.live.models import Game, Seat, Session
from experiments.live.plan import SessionPlan
from experiments.live.play.locks import lock_games
from experiments.live.play.news import News, publish
from experiments.live.play.tables import TableSeat

#: With all its people away, a market goes slowly enough for them to come back to it.
STAND_IN_PACE = timedelta(seconds=1)


def new_deadline(
    plan: SessionPlan, period: int, seats: Collection[Seat | TableSeat], now: datetime
) -> datetime | None:
    """For a period that opens now. A market of agents alone clears at its deadline, not before."""
    if not any(seat.held_by_person for seat in seats):
        return now + STAND_IN_PACE if any(seat.participant_id for seat in seats) else now
    seconds = plan.period_seconds
    if seconds is None:
        return None
    return now + timedelta(seconds=seconds if period > 1 else 2 * seconds)


def session_clock(session: Session) -> datetime:
    """The time against which deadlines are read; it stands still in a pause."""
    return session.paused_at or timezone.now()


def overdue_games() -> set[int]:
    running = Game.objects.filter(status=Game.Status.OPEN, session__status=Session.Status.RUNNING)
    return set(running.filter(deadline__lte=timezone.now()).order_by().values_list("pk", flat=True))


@transaction.atomic
def extend_after_outage() -> None:
    """Nobody could offer while the server or its database was away, so periods start afresh."""
    timed = Game.objects.filter(
        status=Game.Status.OPEN, session__status=Session.Status.RUNNING, deadline__isnull=False
    )
    games = lock_games(list(timed.values_list("pk", flat=True)))
    seats = seats_by_game(games)
    now = timezone.now()
    for game in games:
        fresh = new_deadline(game.session.plan, game.period, seats[game.pk], now)
        if game.deadline and fresh:
            game.deadline = max(game.deadline, fresh)
    Game.objects.bulk_update(games, ["deadline"])
    publish(News(games={game.pk for game in games}))


def seats_by_game(games: Collection[Game]) -> dict[int, list[Seat]]:
    seats: dict[int, list[Seat]] = {game.pk: [] for game in games}
    for seat in Seat.objects.filter(game__in=list(seats)):
        seats[seat.game_id].append(seat)
    return seats
