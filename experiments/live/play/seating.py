"""Who sits where: groups for every round, and seats for those who come late."""

import random
from collections.abc import Iterable, Sequence
from itertools import islice

from django.db.models import Max

from experiments.live.models import Game, Participant, Seat, Session, market_of
from experiments.live.plan import MAX_ROUNDS, SessionPlan
from market.draws import hash_words


def group_sizes(capacities: Sequence[int], people: int) -> list[tuple[int, int]]:
    """Each market's position in `capacities`, and how many people it gets.

    Markets take the capacities in turn until everyone has a seat, and each is used if there are
    people enough. Empty seats are spread evenly. A market without seats for people is made once.
    """
    peopled = [at for at, capacity in enumerate(capacities) if capacity]
    turns: list[int] = []
    room = 0
    while peopled and (room < people or len(turns) < min(people, len(peopled))):
        turns.append(peopled[len(turns) % len(peopled)])
        room += capacities[turns[-1]]
    sizes = [capacities[at] for at in turns]
    for _ in range(room - people):
        sizes[max(range(len(sizes)), key=lambda at: (sizes[at], at))] -= 1
    unpeopled = [(at, 0) for at, capacity in enumerate(capacities) if not capacity]
    return [*zip(turns, sizes, strict=True), *unpeopled]


def seat_everyone(session: Session, people: Iterable[Participant]) -> None:
    """Make every round's games. Groups are drawn from the seed, not from the order of joining."""
    plan, order = session.plan, list(people)
    games, groups = [], []
    for number, round_ in enumerate(plan.rounds, 1):
        if number == 1 or round_.reshuffle:
            random.Random(hash_words(session.seed, "groups", number)).shuffle(order)
        queue = iter(order)
        capacities = [plan.treatments[index].people for index in round_.treatments]
        for market, (turn, size) in enumerate(group_sizes(capacities, len(order)), 1):
            games.append(_new_game(session, number, market, round_.treatments[turn]))
            groups.append(list(islice(queue, size)))
    Game.objects.bulk_create(games)
    Seat.objects.bulk_create(
        seat for game, group in zip(games, groups, strict=True) for seat in _new_seats(game, group)
    )


def seat_latecomer(session: Session, person: Participant, first_round: int) -> None:
    """In each round from `first_round`, a seat that an agent was filling, or else a new market."""
    last: Seat | None = None
    in_new_markets = False
    for number in range(first_round, len(session.plan.rounds) + 1):
        # Someone who starts a game from its beginning would keep an older group waiting.
        seat = None if in_new_markets else _vacancy(session, number, last)
        if seat is None:
            in_new_markets = True
            seat = _open_market(session, number)
        seat.participant, seat.builtin, seat.earnings = person, "", 0
        seat.first_period = seat.game.period
        seat.save()
        if seat.game.status != Game.Status.PENDING:
            Participant.objects.filter(pk=person.pk).update(current_seat=seat)
        last = seat


def filler_of(game: Game) -> str:
    return game.treatment.filler or game.market.standardized[0]


def _vacancy(session: Session, round_: int, last: Seat | None) -> Seat | None:
    free = Seat.objects.filter(
        game__session=session, game__round=round_, for_person=True, participant=None
    ).exclude(game__status=Game.Status.FINISHED)
    if last:
        free = free.filter(game__status=Game.Status.PENDING)
    return min(
        free.select_related("game"),
        key=lambda seat: (
            last is not None and seat.game.number != last.game.number,
            seat.position,
            seat.game.cleared,
        ),
        default=None,
    )


def _open_market(session: Session, round_: int) -> Seat:
    """Add a market to the round, and give its first seat for a person."""
    plan, games = session.plan, session.games.filter(round=round_)
    turns = [i for i in plan.rounds[round_ - 1].treatments if plan.treatments[i].people]
    treatment = turns[games.filter(treatment_index__in=turns).count() % len(turns)]
    number = (games.aggregate(last=Max("number"))["last"] or 0) + 1
    game = _new_game(session, round_, number, treatment)
    game.save()
    return next(seat for seat in Seat.objects.bulk_create(_new_seats(game, [])) if seat.for_person)


def _new_game(session: Session, round_: int, number: int, treatment: int) -> Game:
    planned = session.plan.rounds[round_ - 1]
    market = market_of(session.key, treatment)
    return Game(
        session=session,
        round=round_,
        number=number,
        treatment_index=treatment,
        practice=planned.practice,
        draw=_draw(session.plan, round_, number),
        periods=min(planned.periods or market.periods, market.periods),
    )


def _draw(plan: SessionPlan, round_: int, number: int) -> int:
    """Games with one number meet the same load."""
    if plan.same_load == "never":
        return number * (MAX_ROUNDS + 1) + round_
    if plan.same_load == "round" or plan.rounds[round_ - 1].practice:
        return round_
    return 0


def _new_seats(game: Game, group: Sequence[Participant]) -> list[Seat]:
    people = iter(group)
    seats = []
    for position, planned in enumerate(game.treatment.seats):
        seat = Seat(game=game, position=position, for_person=planned.for_person)
        if planned.for_person:
            seat.participant = next(people, None)
            seat.builtin = "" if seat.participant else filler_of(game)
        else:
            seat.builtin, seat.agent_id = planned.builtin, planned.agent
        seats.append(seat)
    return seats
