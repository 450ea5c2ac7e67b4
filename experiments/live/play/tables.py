"""A game as one transaction holds it: locked, with its seats and the offers of its open period."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from experiments.live.models import Game, Offer
from experiments.live.play import sql
from market.protocol import PlainOffer
from market.stepwise import ClearedPeriod, Row


@dataclass(slots=True)
class TableSeat:
    pk: int
    position: int
    participant_id: int | None
    builtin: str
    agent_id: int | None
    first_period: int
    #: JSON, which is read only when it is needed.
    offer_text: str | None
    fault: str | None
    timed_out: bool = False

    @property
    def held_by_person(self) -> bool:
        return not (self.builtin or self.agent_id)

    @property
    def offer(self) -> PlainOffer:
        return json.loads(self.offer_text or "null")


@dataclass(slots=True)
class Table:
    pk: int
    key: str
    seed: int
    course_id: int | None
    session_status: str
    treatment: int
    draw: int
    periods: int
    cleared: int
    status: str
    paused_at: datetime | None
    deadline: datetime | None
    seats: list[TableSeat] = field(default_factory=list)

    @property
    def period(self) -> int:
        return self.cleared + 1


_GAMES = """
    SELECT g.id, s.key, s.seed, s.course_id, s.status,
           g.treatment_index, g.draw, g.periods, g.cleared, g.status, s.paused_at, g.deadline
    FROM live_game g JOIN live_session s ON s.id = g.session_id
    WHERE g.id IN ({ids}) ORDER BY g.id
"""
_SEATS = """
    SELECT t.game_id, t.id, t.position, t.participant_id, t.builtin, t.agent_id, t.first_period,
           o.offer, o.fault
    FROM live_game g JOIN live_seat t ON t.game_id = g.id
    LEFT JOIN live_offer o ON o.seat_id = t.id AND o.period = g.cleared + 1
    WHERE g.id IN ({ids}) ORDER BY t.game_id, t.position
"""
_ADD_OFFER = """
    INSERT INTO live_offer (seat_id, period, offer, source, timed_out, fault, submitted_at)
    VALUES (%s, %s, %s, %s, %s, %s, %s)
"""
_ADD_PERIOD = """
    INSERT INTO live_period (game_id, number, opened_at, cleared_at, totals)
    SELECT id, cleared, opened_at, %s, %s FROM live_game WHERE id = %s
"""
_CLAIM = "UPDATE live_game SET cleared = cleared + 1 WHERE id = %s AND cleared = %s AND status = %s"
_MOVE_ON = """
    UPDATE live_game SET status = %s, opened_at = %s, deadline = %s, needs_follow_up = %s
    WHERE id = %s
"""
_ADD_RESULT = """
    UPDATE live_offer SET observation = %s, result = %s, earnings = %s
    WHERE seat_id = %s AND period = %s
"""
_ADD_EARNINGS = "UPDATE live_seat SET earnings = earnings + %s WHERE id = %s AND first_period <= %s"


def lock_tables(ids: Collection[int]) -> dict[int, Table]:
    tables = {}
    for row in sql.select(_GAMES + sql.locking("g"), ids):
        table = tables[row[0]] = Table(*row)
        table.paused_at, table.deadline = map(sql.from_time, (table.paused_at, table.deadline))
    # A second query, so that it sees the offers of whoever held the lock before.
    for game, *seat in sql.select(_SEATS, tables):
        tables[game].seats.append(TableSeat(*seat))
    return tables


def claim_period(table: Table) -> bool:
    """The conditional UPDATE that lets exactly one process clear a period."""
    return sql.execute(_CLAIM, [(table.pk, table.cleared, Game.Status.OPEN.value)]) == 1


class Writes:
    """The rows of one transaction, gathered so that each statement runs once."""

    def __init__(self, now: datetime) -> None:
        self._now = sql.to_time(now)
        in_order = (_ADD_OFFER, _ADD_RESULT, _ADD_EARNINGS, _ADD_PERIOD, _MOVE_ON)
        self._rows: dict[str, list[Sequence[object]]] = {statement: [] for statement in in_order}

    def add_offer(self, seat: TableSeat, period: int) -> None:
        source = Offer.Source.BUILTIN if seat.builtin else Offer.Source.PERSON
        source = Offer.Source.UPLOADED if seat.agent_id else source
        marks = (source.value, seat.timed_out, seat.fault or "")
        self._rows[_ADD_OFFER].append((seat.pk, period, seat.offer_text, *marks, self._now))

    def add_clearing(self, table: Table, seen: Sequence[Row], outcome: ClearedPeriod) -> None:
        """`table` has moved on past the period that was cleared."""
        for seat, observation, result in zip(table.seats, seen, outcome.results, strict=True):
            where = (result["earnings"], seat.pk, table.cleared)
            self._rows[_ADD_RESULT].append((sql.to_json(observation), sql.to_json(result), *where))
            self._rows[_ADD_EARNINGS].append(where)
        self._rows[_ADD_PERIOD].append((self._now, sql.to_json(outcome.totals), table.pk))
        stopped = table.status != Game.Status.OPEN
        deadline = sql.to_time(table.deadline)
        self._rows[_MOVE_ON].append((str(table.status), self._now, deadline, stopped, table.pk))

    def run(self) -> None:
        for statement, rows in self._rows.items():
            sql.execute(statement, rows)
