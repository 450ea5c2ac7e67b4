"""What a seat is told. Every frame that carries a game's data is made here, from its own rows."""

import json
import logging
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any, NamedTuple

from django import db
from django.utils import timezone

from experiments.live.models import Game, Seat, Session, engine_of, market_of, observed, plan_of
from experiments.live.play import sql
from experiments.live.play.periods import Refusal, Stored
from market.stepwise import Row

logger = logging.getLogger(__name__)

Frame = dict[str, Any]

#: The most periods that a snapshot carries.
SNAPSHOT_PERIODS = 1000


class Place(NamedTuple):
    """Where a participant stands. Their page is out of date exactly when this has changed.

    The fields from `seat` on are None for someone who has no seat.
    """

    participant: int
    token: str
    session: int
    key: str
    seed: int
    session_status: str
    paused_at: datetime | None
    announcement: str
    seat: int
    position: int
    builtin: str
    agent: int | None
    first_period: int
    earnings: float
    game: int
    round: int
    treatment: int
    draw: int
    periods: int
    cleared: int
    game_status: str
    deadline: datetime | None


_PLACES = """
    SELECT p.id, p.token, s.id, s.key, s.seed, s.status, s.paused_at, s.announcement,
           t.id, t.position, t.builtin, t.agent_id, t.first_period, t.earnings,
           g.id, g.round, g.treatment_index, g.draw, g.periods, g.cleared, g.status, g.deadline
    FROM live_participant p JOIN live_session s ON s.id = p.session_id
    LEFT JOIN live_seat t ON t.id = p.current_seat_id
    LEFT JOIN live_game g ON g.id = t.game_id
    WHERE p.id IN ({ids})
"""
_LATER_OFFERS = """
    SELECT seat_id, period, offer, timed_out, fault, observation, result
    FROM live_offer WHERE seat_id IN ({ids}) AND period > %s ORDER BY seat_id, period
"""


def read_places(participants: Collection[int]) -> dict[int, Place]:
    return {row[0]: Place._make(row) for row in sql.select(_PLACES, participants)}


def frames_for(moves: Collection[tuple[Place | None, Place]]) -> list[Frame]:
    """For each page, the frame that takes it from the place it shows to the true one."""
    offers = _read_offers((now.seat, _known_through(was, now)) for was, now in moves if now.seat)
    frames = []
    for was, now in moves:
        is_snapshot = was is None or was.seat != now.seat
        frame: Frame = {
            "type": "snapshot" if is_snapshot else "update",
            "stage": _stage(now),
            "paused": now.session_status == Session.Status.PAUSED,
            "announcement": now.announcement,
        }
        if now.seat:
            frame |= _play(now, offers[now.seat, _known_through(was, now)])
            if is_snapshot:
                frame["game"] = _game(now)
        frames.append(frame)
    return frames


def answer_frame(game: int, period: int, answer: Stored | Refusal) -> Frame:
    frame = {"game": game, "period": period}
    if isinstance(answer, Stored):
        return frame | {"type": "stored", "offer": answer.offer}
    return frame | {"type": "refused", **vars(answer)}


def _known_through(was: Place | None, now: Place) -> int:
    if was and was.seat == now.seat:
        return was.cleared
    return max(now.first_period - 1, now.cleared - SNAPSHOT_PERIODS)


def _read_offers(wanted: Iterable[tuple[int, int]]) -> dict[tuple[int, int], list[Any]]:
    """For each seat and period, the seat's later offers."""
    seats_after = defaultdict(set)
    for seat, period in wanted:
        seats_after[period].add(seat)
    found = defaultdict(list)
    for period, seats in seats_after.items():
        for row in sql.select(_LATER_OFFERS, seats, period):
            found[row[0], period].append(row[1:])
    return found


def _stage(place: Place) -> str:
    if place.session_status == Session.Status.FINISHED:
        return "finished"
    if not place.seat:
        return "lobby" if place.session_status == Session.Status.LOBBY else "unseated"
    if place.game_status != Game.Status.FINISHED:
        return place.game_status
    return "finished" if place.round == len(plan_of(place.key).rounds) else "between"


def _play(place: Place, offers: Iterable[Any]) -> Frame:
    frame: Frame = {
        "cleared": place.cleared,
        "stand_in": "uploaded" if place.agent else place.builtin,
        "earnings": place.earnings,
        "results": [],
        "offer": None,
        "observation": None,
        "seconds_left": None,
    }
    for period, offer, timed_out, fault, observation, result in offers:
        if period <= place.cleared:
            marks = {
                "period": period,
                "offer": json.loads(offer),
                "timed_out": timed_out,
                "fault": fault,
            }
            frame["results"].append(json.loads(observation) | json.loads(result) | marks)
        elif period == place.cleared + 1:
            frame["offer"] = json.loads(offer)
    if place.game_status == Game.Status.OPEN:
        frame["observation"] = _observation(place)
        if deadline := sql.from_time(place.deadline):
            left = deadline - (sql.from_time(place.paused_at) or timezone.now())
            frame["seconds_left"] = round(max(0, left.total_seconds()), 2)
    return frame


def _observation(place: Place) -> Row | None:
    try:
        engine = engine_of(place.key, place.game, place.treatment, place.seed, place.draw)
        return observed(engine, place.cleared + 1)[place.position]
    except db.Error:
        raise
    except Exception:
        # The pages of other markets must go on.
        logger.exception("Game %s could not open period %s", place.game, place.cleared + 1)
        return None


def _game(place: Place) -> Frame:
    plan, market = plan_of(place.key), market_of(place.key, place.treatment)
    earlier = Seat.objects.filter(participant=place.participant, game__round=place.round - 1)
    return {
        "id": place.game,
        "design": market.rules.market,
        "role": market.roles[place.position] if len(set(market.roles)) > 1 else "",
        "round": place.round,
        "rounds": len(plan.rounds),
        "practice": plan.rounds[place.round - 1].practice,
        "periods": place.periods,
        "first_period": place.first_period,
        "period_seconds": plan.period_seconds,
        "briefing": market.briefing(place.position),
        "default_offer": market.default_offer(place.position),
        "earned_last_round": (
            earlier.values_list("earnings", flat=True).first() if place.round > 1 else None
        ),
    }
