"""Taking offers and clearing periods, for many markets in one transaction."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import DatabaseError, transaction
from django.db.models import F
from django.utils import timezone

from experiments.live.models import Game, Offer, Period, Seat, Session
from experiments.live.play.deadlines import new_deadline, seats_by_game
from experiments.live.play.locks import lock_games
from experiments.live.play.news import News, publish
from market.errors import OfferError
from market.protocol import PlainOffer

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Submission:
    """An offer for a seat, from its participant or else from its uploaded `agent`."""

    game: int
    seat: int
    period: int
    offer: PlainOffer
    agent: int | None = None
    fault: str = ""


@dataclass(frozen=True)
class Refusal:
    #: `invalid`, `closed` or `handed-over`.
    reason: str
    message: str
    fields: dict[int, str] = field(default_factory=dict)


@dataclass
class Turn:
    """What one transaction did."""

    #: For each submission, the offer that now stands for its period, or why none of its does.
    answers: list[Offer | Refusal] = field(default_factory=list)
    #: Games whose next period is due at once.
    due: set[int] = field(default_factory=set)
    needs_follow_up: bool = False


@transaction.atomic
def take_turn(
    submissions: Sequence[Submission] = (), games: Collection[int] = (), *, force: bool = False
) -> Turn:
    """Store the submissions, then clear what is ready of their games and of `games`.

    `force` clears without waiting for missing offers. The answers hold only once this returns.
    """
    tables = _read_tables({*games, *(submission.game for submission in submissions)})
    now = timezone.now()
    turn = Turn()
    for submission in submissions:
        table = tables.get(submission.game)
        turn.answers.append(table.accept(submission, now) if table else _closed(submission))
    cleared = [
        table for table in tables.values() if table.is_ready(now, force) and table.clear(now)
    ]
    _write(tables.values(), cleared)
    for game in (table.game for table in cleared):
        turn.needs_follow_up |= game.needs_follow_up
        if game.deadline and game.deadline <= now:
            turn.due.add(game.pk)
    publish(News(games={table.game.pk for table in cleared}))
    return turn


class _Table:
    """A locked game with its seats and the offers of its open period."""

    def __init__(self, game: Game, seats: list[Seat]) -> None:
        self.game = game
        self.seats = seats
        #: By seat id.
        self.offers: dict[int, Offer] = {}
        self.unsaved: list[Offer] = []
        self.record: Period | None = None

    def accept(self, submission: Submission, now: datetime) -> Offer | Refusal:
        """The first offer for a period stands, so sending one twice does no harm."""
        game = self.game
        seat = next(seat for seat in self.seats if seat.pk == submission.seat)
        if submission.period != game.period or game.status != Game.Status.OPEN:
            return _closed(submission)
        if seat.builtin or seat.agent_id != submission.agent:
            return Refusal("handed-over", "An agent is playing this seat.")
        if seat.pk not in self.offers:
            try:
                offer = game.engine.check_offer(seat.position, submission.offer)
            except OfferError as error:
                return Refusal("invalid", str(error), error.fields)
            self.offers[seat.pk] = self._new_offer(seat, offer, now, fault=submission.fault[:500])
            self.unsaved.append(self.offers[seat.pk])
        return self.offers[seat.pk]

    def is_ready(self, now: datetime, force: bool) -> bool:
        game = self.game
        if game.status != Game.Status.OPEN:
            return False
        if force:
            return True
        if game.session.status != Session.Status.RUNNING:
            return False
        missing = [seat for seat in self.seats if not seat.builtin and seat.pk not in self.offers]
        # The sandbox keeps an agent's time, so a busy server never costs it an offer.
        if any(seat.agent_id for seat in missing):
            return False
        if game.deadline and game.deadline <= now:
            return True
        return not missing and any(seat.held_by_person for seat in self.seats)

    def clear(self, now: datetime) -> bool:
        """Whether this process cleared the period; the conditional UPDATE lets only one."""
        game, period, opened_at = self.game, self.game.period, self.game.opened_at
        engine = game.engine
        try:
            offers = [self.offers.get(seat.pk) or self._stand_in(seat, now) for seat in self.seats]
            faulted = [position for position, offer in enumerate(offers) if offer.fault]
            outcome = engine.clear(period, [offer.offer for offer in offers], faulted)
            seen = engine.observe(period)
        except DatabaseError:
            raise
        except Exception:
            # The other markets in this transaction must go on.
            logger.exception("Game %s could not clear period %s", game.pk, period)
            return False
        still_open = Game.objects.filter(pk=game.pk, cleared=game.cleared, status=Game.Status.OPEN)
        if not still_open.update(**self._advance(now)):
            return False
        for seat, offer in zip(self.seats, offers, strict=True):
            offer.pk = None  # It is matched by seat and period when it is written.
            offer.observation, offer.result = seen[seat.position], outcome.results[seat.position]
            offer.earnings = offer.result["earnings"] or 0.0
            if period >= seat.first_period:
                seat.earnings += offer.earnings
        self.unsaved = offers
        self.record = Period(
            game=game,
            number=period,
            opened_at=opened_at or now,
            cleared_at=now,
            totals=outcome.totals,
        )
        return True

    def _advance(self, now: datetime) -> dict[str, Any]:
        game = self.game
        game.cleared += 1
        game.opened_at, game.deadline = now, None
        if game.cleared == game.periods:
            game.status, game.needs_follow_up = Game.Status.FINISHED, True
        elif game.session.plan.together:
            game.status, game.needs_follow_up = Game.Status.WAITING, True
        # A visitor's practice game waits for them once they have let a period pass.
        elif game.session.course_id or self.offers:
            game.deadline = new_deadline(game, self.seats, game.session.paused_at or now)
        changed = ("cleared", "opened_at", "deadline", "status", "needs_follow_up")
        return {name: getattr(game, name) for name in changed}

    def _stand_in(self, seat: Seat, now: datetime) -> Offer:
        """A built-in agent's offer, or the last offer of a seat that has made none in time."""
        game = self.game
        if seat.builtin:
            offer = game.engine.builtin_offer(seat.builtin, game.period, seat.position)
            return self._new_offer(seat, offer, now)
        last = seat.offers.filter(period=game.cleared, period__gte=seat.first_period).first()
        offer = last.offer if last else game.market.default_offer(seat.position)
        return self._new_offer(seat, offer, now, timed_out=True)

    def _new_offer(self, seat: Seat, offer: PlainOffer, now: datetime, **marks: Any) -> Offer:
        source = Offer.Source.BUILTIN if seat.builtin else Offer.Source.PERSON
        return Offer(
            seat_id=seat.pk,
            period=self.game.period,
            offer=offer,
            source=Offer.Source.UPLOADED if seat.agent_id else source,
            submitted_at=now,
            **marks,
        )


def _closed(submission: Submission) -> Offer | Refusal:
    """An offer that is sent again, because its answer was lost, gets the same answer."""
    stored = Offer.objects.filter(seat=submission.seat, period=submission.period, timed_out=False)
    refusal = Refusal("closed", f"Period {submission.period} was not open when your offer arrived.")
    return stored.filter(source=Offer.Source.PERSON).first() or refusal


def _read_tables(ids: Collection[int]) -> dict[int, _Table]:
    games = lock_games(ids)
    seats = seats_by_game(games)
    tables = {game.pk: _Table(game, seats[game.pk]) for game in games}
    table_of = {seat.pk: table for table in tables.values() for seat in table.seats}
    for offer in Offer.objects.filter(seat__game__in=ids, period=F("seat__game__cleared") + 1):
        table_of[offer.seat_id].offers[offer.seat_id] = offer
    return tables


def _write(tables: Collection[_Table], cleared: Collection[_Table]) -> None:
    """Upserts write many rows in one statement, at a fraction of the cost of `bulk_update`."""
    Offer.objects.bulk_create(
        [offer for table in tables for offer in table.unsaved],
        update_conflicts=True,
        unique_fields=["seat", "period"],
        update_fields=["observation", "result", "earnings"],
    )
    Period.objects.bulk_create([table.record for table in cleared if table.record])
    Seat.objects.bulk_create(
        [seat for table in cleared for seat in table.seats],
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["earnings"],
    )
