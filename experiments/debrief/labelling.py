"""Labelling a session's people by twin replay, as a queued job."""

from collections import defaultdict
from dataclasses import asdict, fields, replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from django.db import transaction
from django.db.models import Count, Q

from classifier.classification import correlation
from classifier.people import PersonClassification, PlayedGame, classify_person
from classifier.verdict import Verdict
from experiments.debrief.models import Label, Labelling
from experiments.jobs.models import Queue
from experiments.jobs.queue import Progress, enqueue
from experiments.live.models import Game, Offer, Seat, Session
from experiments.live.play.locks import lock_session
from experiments.live.play.record import cleared_offers
from experiments.setup.designs import guide_to
from market.sellers import Recorded

#: A game says little of a person who made fewer than this share of its offers.
LEAST_OWN_SHARE = 0.5


class Played(NamedTuple):
    game: Game
    position: int
    own_offers: int


def finished_games(session: Session) -> list[Game]:
    """Those that count, in a design that has labels."""
    games = list(session.games.filter(status=Game.Status.FINISHED, practice=False, cleared__gt=0))
    markets = {game.treatment_index: game.market for game in games}
    labelled = {index for index, market in markets.items() if guide_to(market).has_labels}
    return [game for game in games if game.treatment_index in labelled]


@transaction.atomic
def request_labels(session: Session) -> None:
    """Asking again while the job is under way does no harm."""
    lock_session(session.pk)
    last = Labelling.objects.filter(session=session).first()
    if not (last and last.job.is_active):
        job = enqueue(label_people, session.pk, queue=Queue.QUICK)
        facts = {"job": job, "games": len(finished_games(session))}
        Labelling.objects.update_or_create(session=session, defaults=facts)


def label_people(progress: Progress, session_id: int) -> None:
    if (session := Session.objects.filter(pk=session_id).first()) is None:
        return
    people = _games_by_person(session)
    # People come in order of their first market, so each game is read about once.
    read = lru_cache(maxsize=64)(partial(_read, session))
    labels, pairs = [], []
    for done, (person, played) in enumerate(people.items()):
        progress(done, len(people), "Replaying people's games")
        games = [replace(read(each.game), seat=each.position) for each in played]
        found = classify_person("The participant", games)
        labels.append(_label(person, found, played))
        pairs += [(s.twin(s.label).earnings, s.earnings) for s in found.scenarios if s.fits]
    progress(len(people), len(people), "Replaying people's games")
    with transaction.atomic():
        Label.objects.filter(participant__session=session).delete()
        Label.objects.bulk_create(labels, batch_size=50)
        figure = {"pairs": pairs, "correlation": correlation(np.array(pairs))}
        Labelling.objects.filter(session=session).update(**figure)


def _games_by_person(session: Session) -> dict[int, list[Played]]:
    games = {game.pk: game for game in finished_games(session)}
    own = Q(offers__source=Offer.Source.PERSON, offers__timed_out=False)
    seats = Seat.objects.filter(game__session=session, participant__isnull=False).annotate(
        own=Count("offers", filter=own & Q(offers__earnings__isnull=False))
    )
    people = defaultdict(list)
    for seat in seats.order_by("game__round", "game__number", "position"):
        game = games.get(seat.game_id)
        if game and seat.participant_id and seat.own >= LEAST_OWN_SHARE * game.cleared:
            people[seat.participant_id].append(Played(game, seat.position, seat.own))
    return people


def _read(session: Session, game: Game) -> PlayedGame:
    by_seat = zip(*cleared_offers(game), strict=True)
    sellers = [
        Recorded(
            seat.builtin
            if seat.builtin and not seat.participant_id
            else f"Seat {seat.position + 1}",
            [offer.offer for offer in offers],
            {offer.period for offer in offers if offer.fault},
        )
        for seat, offers in zip(game.seats.all(), by_seat, strict=True)
    ]
    return PlayedGame(game.treatment.name, game.market, session.seed, game.draw, sellers, seat=0)


def _label(person: int, found: PersonClassification, played: list[Played]) -> Label:
    games = [
        asdict(scenario)
        | {"round": each.game.round, "own_offers": each.own_offers}
        | {"windows": [asdict(window) for window in windows]}
        for each, scenario, windows in zip(played, found.scenarios, found.windows, strict=True)
    ]
    verdict = {field.name: getattr(found, field.name) for field in fields(Verdict)}
    return Label(participant_id=person, verdict=verdict, games=games)
