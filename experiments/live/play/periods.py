"""Taking offers and clearing periods, for many markets in one transaction."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django import db
from django.db import transaction
from django.utils import timezone

from experiments.live.models import Game, Offer, Session, engine_of, observed, plan_of
from experiments.live.play.deadlines import new_deadline
from experiments.live.play.news import News, publish
from experiments.live.play.sql import to_json
from experiments.live.play.tables import Table, TableSeat, Writes, claim_period, lock_tables
from market import stepwise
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
class Stored:
    """The offer that stands for the period, which may be an earlier one."""

    offer: PlainOffer


@dataclass(frozen=True)
class Refusal:
    #: `invalid`, `closed`, `handed-over` or `unsaved`.
    reason: str
    message: str
    fields: dict[int, str] = field(default_factory=dict)


@dataclass
class Turn:
    """What one transaction did."""

    #: One for each submission.
    answers: list[Stored | Refusal] = field(default_factory=list)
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
    tables = lock_tables({*games, *(submission.game for submission in submissions)})
    now = timezone.now()
    turn, writes, news = Turn(), Writes(now), News()
    turn.answers = [_accept(tables.get(each.game), each, writes) for each in submissions]
    for table in tables.values():
        if table.status != Game.Status.OPEN or not (force or _is_ready(table, now)):
            continue
        if _clear(table, now, writes):
            news.games.add(table.pk)
            turn.needs_follow_up |= table.status != Game.Status.OPEN
            if table.deadline and table.deadline <= now:
                turn.due.add(table.pk)
    writes.run()
    publish(news)
    return turn


def _accept(table: Table | None, submission: Submission, writes: Writes) -> Stored | Refusal:
    """The first offer for a period stands, so sending one twice does no harm."""
    if table is None or table.status != Game.Status.OPEN or table.period != submission.period:
        return _answer_late(submission)
    seat = next(seat for seat in table.seats if seat.pk == submission.seat)
    if seat.builtin or seat.agent_id != submission.agent:
        return Refusal("handed-over", "An agent is playing this seat.")
    if seat.offer_text is not None:
        return Stored(seat.offer)
    try:
        by_person = submission.agent is None
        offer = _engine(table).check_offer(seat.position, submission.offer, by_person)
    except OfferError as error:
        return Refusal("invalid", str(error), error.fields)
    seat.offer_text, seat.fault = to_json(offer), submission.fault[:500]
    writes.add_offer(seat, table.period)
    return Stored(offer)


def _answer_late(submission: Submission) -> Stored | Refusal:
    """An offer that is sent again, because its answer was lost, gets the same answer."""
    own = Offer.objects.filter(seat=submission.seat, source=Offer.Source.PERSON, timed_out=False)
    if earlier := own.filter(period=submission.period).first():
        return Stored(earlier.offer)
    return Refusal("closed", f"Period {submission.period} was not open when your offer arrived.")


def _is_ready(table: Table, now: datetime) -> bool:
    if table.session_status != Session.Status.RUNNING:
        return False
    missing = [seat for seat in table.seats if seat.offer_text is None and not seat.builtin]
    # The sandbox keeps an agent's time, so a busy server never costs it an offer.
    if any(seat.agent_id for seat in missing):
        return False
    if table.deadline and table.deadline <= now:
        return True
    return not missing and any(seat.held_by_person for seat in table.seats)


def _clear(table: Table, now: datetime, writes: Writes) -> bool:
    """Whether this process cleared the period."""
    period = table.period
    missing = [seat for seat in table.seats if seat.offer_text is None]
    try:
        for seat in missing:
            seat.offer_text, seat.timed_out = to_json(_stand_in(table, seat)), not seat.builtin
        faulted = [seat.position for seat in table.seats if seat.fault]
        outcome = _engine(table).clear(period, [seat.offer for seat in table.seats], faulted)
        seen = observed(_engine(table), period)
    except db.Error:
        raise
    except Exception:
        # The other markets in this transaction must go on.
        logger.exception("Game %s could not clear period %s", table.pk, period)
        return False
    if not claim_period(table):
        return False
    for seat in missing:
        writes.add_offer(seat, period)
    _move_on(table, now)
    writes.add_clearing(table, seen, outcome)
    return True


def _stand_in(table: Table, seat: TableSeat) -> PlainOffer:
    """A built-in agent's offer, or the last offer of a seat that has made none in time."""
    engine = _engine(table)
    if seat.builtin:
        return engine.builtin_offer(seat.builtin, table.period, seat.position)
    if table.period <= seat.first_period:
        return engine.market.default_offer(seat.position)
    return Offer.objects.values_list("offer", flat=True).get(seat=seat.pk, period=table.cleared)


def _move_on(table: Table, now: datetime) -> None:
    plan = plan_of(table.key)
    table.cleared += 1
    table.deadline = None
    if table.cleared == table.periods:
        table.status = Game.Status.FINISHED
    elif plan.together:
        table.status = Game.Status.WAITING
    # A visitor's practice game waits for them once they have let a period pass.
    elif table.course_id or not any(seat.timed_out for seat in table.seats):
        table.deadline = new_deadline(plan, table.period, table.seats, table.paused_at or now)


def _engine(table: Table) -> stepwise.Game:
    return engine_of(table.key, table.pk, table.treatment, table.seed, table.draw)
