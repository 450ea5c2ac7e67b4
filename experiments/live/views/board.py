"""A session at a glance, for the monitor and the projector, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import F, Min, Q

from experiments.live.models import Game, Host, Offer, Participant, Period, Seat, Session
from experiments.live.play.deadlines import session_clock


class Person(NamedTuple):
    number: int
    name: str
    online: bool
    ready: bool


class SeatRow(NamedTuple):
    person: Person | None
    #: The name of the agent that plays it, if one does.
    agent: str
    #: `offered`, `thinking`, `dropped`, `agent`, or empty while no period is open.
    state: str
    #: What went wrong in the last period.
    trouble: str
    earnings: float
    #: Empty where all seats have one role.
    role: str


class MarketCard(NamedTuple):
    game: Game
    treatment: str
    price: float | None
    seconds_left: float | None
    seats: list[SeatRow]

    @property
    def awaited(self) -> int:
        return sum(seat.state in ("thinking", "dropped") for seat in self.seats)


@dataclass(frozen=True)
class Board:
    markets: list[MarketCard]
    people: list[Person]
    unseated: list[Person]

    @property
    def ready(self) -> list[Person]:
        return [person for person in self.unseated if person.ready]

    @property
    def online(self) -> int:
        return sum(person.online for person in self.people)

    @property
    def dropped(self) -> list[Person]:
        """Those who are away and whose market is waiting for them."""
        seats = (seat for market in self.markets for seat in market.seats)
        return [seat.person for seat in seats if seat.person and seat.state == "dropped"]


def read_board(session: Session) -> Board:
    alive = Host.alive()
    participants = list(session.participants.defer("token"))
    people = {each.pk: _person(each, alive) for each in participants}
    seated = set(Seat.objects.filter(game__session=session).values_list("participant", flat=True))
    unseated = [person for pk, person in people.items() if pk not in seated]
    return Board(_markets(session, people), list(people.values()), unseated)


def _person(participant: Participant, alive: set[str]) -> Person:
    ready = participant.ready_at is not None
    return Person(participant.number, str(participant), participant.host in alive, ready)


def _games_on_show(session: Session) -> list[Game]:
    """Each participant's latest game, and the games of agents alone in the earliest such round."""
    latest = Seat.objects.filter(pk__in=session.participants.values("current_seat")).values("game")
    games = session.games.exclude(status=Game.Status.PENDING)
    in_play = games.exclude(status=Game.Status.FINISHED).aggregate(first=Min("round"))["first"]
    unpeopled = ~Q(
        pk__in=Seat.objects.filter(game__session=session, for_person=True).values("game")
    )
    agents_alone = unpeopled & Q(round__gte=in_play) if in_play else unpeopled
    return list(games.filter(Q(pk__in=latest) | agents_alone).order_by("number", "round"))


def _markets(session: Session, people: dict[int, Person]) -> list[MarketCard]:
    games = {game.pk: game for game in _games_on_show(session)}
    last = Period.objects.filter(game__in=list(games), number=F("game__cleared"))
    prices = {pk: totals.get("price") for pk, totals in last.values_list("game", "totals")}
    recent = Offer.objects.filter(seat__game__in=list(games), period__gte=F("seat__game__cleared"))
    marks = {
        (seat, period): fault or ("Timed out last period" if timed_out else "")
        for seat, period, timed_out, fault in recent.values_list(
            "seat", "period", "timed_out", "fault"
        )
    }
    rows = defaultdict(list)
    seats = Seat.objects.filter(game__in=list(games)).annotate(uploaded=F("agent__agent__name"))
    for seat in seats:
        game, person = games[seat.game_id], people.get(seat.participant_id or 0)
        state = _state(game, seat, person, (seat.pk, game.period) in marks)
        trouble = marks.get((seat.pk, game.cleared), "")
        agent = seat.uploaded or seat.builtin
        roles = game.market.roles
        role = roles[seat.position] if len(set(roles)) > 1 else ""
        rows[game.pk].append(SeatRow(person, agent, state, trouble, seat.earnings, role))
    now = session_clock(session)
    return [
        MarketCard(
            game,
            game.treatment.name if len(session.plan.treatments) > 1 else "",
            prices.get(pk),
            max(0, (game.deadline - now).total_seconds()) if game.deadline else None,
            rows[pk],
        )
        for pk, game in games.items()
    ]


def _state(game: Game, seat: Seat, person: Person | None, has_offered: bool) -> str:
    if game.status == Game.Status.FINISHED:
        return ""
    if seat.held_by_person and not (person and person.online):
        return "dropped"
    if seat.builtin:
        return "agent"
    if game.status != Game.Status.OPEN:
        return ""
    return "offered" if has_offered else "thinking"
