"""What follows when a game finishes or waits: the next period, the next round, or the end."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from experiments.live.models import Game, Participant, Seat, Session
from experiments.live.play.deadlines import new_deadline, seats_by_game, session_clock
from experiments.live.play.locks import lock_session
from experiments.live.play.news import News, publish


def follow_up_all() -> None:
    """The mark is stored with the clearing, so a crash in between strands nobody."""
    marked = Game.objects.filter(needs_follow_up=True).order_by()
    for session_id in set(marked.values_list("session", flat=True)):
        with transaction.atomic():
            session = lock_session(session_id)
            # Unmarked before they are read, so that a game that finishes meanwhile stays marked.
            marked.filter(session=session).update(needs_follow_up=False)
            open_what_follows(session)


def open_what_follows(session: Session) -> None:
    """Call it in a transaction that has locked the session."""
    if session.status == Session.Status.FINISHED:
        return
    games = list(session.games.exclude(status=Game.Status.FINISHED))
    if not games:
        finish(session)
    elif session.plan.together or not session.plan.seats_people:
        _open(session, _next_together(games))
    else:
        _open(session, _next_for_each_group(session, games))


def finish(session: Session) -> None:
    session.status, session.finished_at = Session.Status.FINISHED, timezone.now()
    session.paused_at = None
    session.save(update_fields=["status", "finished_at", "paused_at"])
    publish(News(sessions={session.pk}))


def _next_together(games: Sequence[Game]) -> list[Game]:
    current = [game for game in games if game.round == games[0].round]
    if any(game.status == Game.Status.OPEN for game in games):
        return []
    return current


def _next_for_each_group(session: Session, games: Sequence[Game]) -> list[Game]:
    """A game begins as soon as its own people have finished their earlier ones."""
    people = defaultdict(set)
    seated = Seat.objects.filter(game__session=session, participant__isnull=False)
    unfinished = seated.exclude(game__status=Game.Status.FINISHED).order_by()
    for game_id, person in unfinished.values_list("game", "participant"):
        people[game_id].add(person)
    busy: set[int] = set()
    free = []
    for game in games:
        if game.status == Game.Status.PENDING and busy.isdisjoint(people[game.pk]):
            free.append(game)
        busy |= people[game.pk]
    return free


def _open(session: Session, games: Sequence[Game]) -> None:
    seats = seats_by_game(games)
    moved = []
    for game in games:
        if game.status == Game.Status.PENDING:
            moved += [
                Participant(pk=seat.participant_id, current_seat=seat)
                for seat in seats[game.pk]
                if seat.participant_id
            ]
        Game.objects.filter(pk=game.pk).update(
            status=Game.Status.OPEN,
            opened_at=timezone.now(),
            deadline=new_deadline(
                session.plan, game.period, seats[game.pk], session_clock(session)
            ),
        )
    Participant.objects.bulk_update(moved, ["current_seat"], batch_size=200)
    publish(News({game.pk for game in games}, {session.pk} if moved else set()))
