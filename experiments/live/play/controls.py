"""What an instructor can do to a session in play. Each may be repeated, or come too late."""

from collections.abc import Collection
from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from experiments.live.models import Game, Participant, Seat, Session
from experiments.live.play.deadlines import new_deadline, seats_by_game, session_clock
from experiments.live.play.locks import changing, lock_unfinished
from experiments.live.play.periods import take_turn
from experiments.live.play.rounds import finish, open_what_follows
from experiments.live.play.seating import filler_of, seat_latecomer
from experiments.submissions.models import AgentVersion
from market.errors import InputError


def pause(session: Session) -> None:
    with changing(session.pk) as session:
        if session.status == Session.Status.RUNNING:
            session.status, session.paused_at = Session.Status.PAUSED, timezone.now()
            session.save(update_fields=["status", "paused_at"])


def resume(session: Session) -> None:
    """Each market gets back the time that it had left."""
    with changing(session.pk) as session:
        if session.paused_at is None:
            return
        games = [game.pk for game in lock_unfinished(session)]
        pause_length = timezone.now() - session.paused_at
        Game.objects.filter(pk__in=games).update(deadline=F("deadline") + pause_length)
        session.status, session.paused_at = Session.Status.RUNNING, None
        session.save(update_fields=["status", "paused_at"])
        take_turn(games=games)


def add_time(session: Session, seconds: float) -> None:
    with changing(session.pk) as session:
        games = lock_unfinished(session)
        seats = seats_by_game(games)
        peopled = [pk for pk in seats if any(seat.held_by_person for seat in seats[pk])]
        later = F("deadline") + timedelta(seconds=seconds)
        Game.objects.filter(pk__in=peopled).update(deadline=later)


def advance(session: Session, market: int | None = None) -> None:
    """Clear the open period now, in the game with the id `market` or in all."""
    with changing(session.pk) as session:
        games = [game.pk for game in lock_unfinished(session) if market in (None, game.pk)]
        take_turn(games=games, force=True)
        open_what_follows(session)


def end(session: Session) -> None:
    """Stop every game where it is. Offers for a period that never cleared stay in the record."""
    with changing(session.pk) as session:
        if session.status != Session.Status.FINISHED:
            games = [game.pk for game in lock_unfinished(session)]
            Game.objects.filter(pk__in=games).update(status=Game.Status.FINISHED, deadline=None)
            finish(session)


def announce(session: Session, text: str) -> None:
    """Show `text` to everyone until it is replaced; an empty one takes it down."""
    with changing(session.pk) as session:
        Session.objects.filter(pk=session.pk).update(announcement=text)


def hand_over(
    session: Session, people: Collection[int], builtin: str = "", agent: AgentVersion | None = None
) -> None:
    """Let an agent play these participants' seats, in later rounds too.

    Where no agent is named, or a market has none of that name, its filler plays.
    """
    with changing(session.pk) as session:
        games = {game.pk: game for game in lock_unfinished(session)}
        seats = list(Seat.objects.filter(game__in=list(games), participant__in=people))
        for seat in seats:
            game = games[seat.game_id]
            known = builtin if builtin in game.market.strategies else filler_of(game)
            seat.agent, seat.builtin = agent, "" if agent else known
            seat.save(update_fields=["agent", "builtin"])
        affected = [games[pk] for pk in {seat.game_id for seat in seats}]
        _reset_deadlines(session, affected, with_people=False)
        take_turn(games=[game.pk for game in affected])


def hand_back(session: Session, people: Collection[int]) -> None:
    with changing(session.pk) as session:
        games = {game.pk: game for game in lock_unfinished(session)}
        seats = Seat.objects.filter(game__in=list(games), participant__in=people)
        handed = seats.exclude(builtin="", agent=None)
        affected = [games[pk] for pk in set(handed.values_list("game", flat=True))]
        handed.update(builtin="", agent=None)
        _reset_deadlines(session, affected, with_people=True)
        take_turn(games=[game.pk for game in affected])


def seat_latecomers(session: Session, people: Collection[int]) -> None:
    with changing(session.pk) as session:
        games = lock_unfinished(session)
        if not games:
            raise InputError("No game is in play, so there is no seat to give.")
        plan = session.plan
        # Someone who plays alone holds nobody up by playing every round.
        first = 1 if plan.is_solo and not plan.together else min(game.round for game in games)
        waiting = list(
            session.participants.filter(pk__in=people, seats=None).exclude(ready_at=None)
        )
        for person in waiting:
            seat_latecomer(session, person, first)
        joined = session.games.filter(seats__participant__in=waiting).distinct()
        _reset_deadlines(session, list(joined), with_people=True)
        open_what_follows(session)


def remove(participant: Participant) -> None:
    """Turn away someone who has no seat yet."""
    with changing(participant.session_id):
        if participant.seats.exists():
            raise InputError(f"{participant} already has a seat. Hand it to an agent instead.")
        participant.delete()


def _reset_deadlines(session: Session, games: Collection[Game], *, with_people: bool) -> None:
    """A person who sits down gets a whole period; a market that all have left stops waiting."""
    seats, now = seats_by_game(games), session_clock(session)
    for game in games:
        peopled = any(seat.held_by_person for seat in seats[game.pk])
        if game.status == Game.Status.OPEN and peopled == with_people:
            deadline = new_deadline(session.plan, game.period, seats[game.pk], now)
            if peopled and deadline and game.deadline:
                deadline = max(deadline, game.deadline)
            Game.objects.filter(pk=game.pk).update(deadline=deadline)
