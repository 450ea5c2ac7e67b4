"""The job that plays a tournament.

The engine is imported where it is used: the web process only queues this, and stays small.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from experiments.jobs.queue import Progress
from experiments.submissions.trials import storable
from experiments.tournaments import documents
from experiments.tournaments.models import Checkpoint, Entrant, Tournament
from market.code import AgentCode, Rejection
from tournament.plan import Plan
from tournament.workers import usual_workers

if TYPE_CHECKING:
    from tournament.result import TournamentResult


class StoredCheckpoints:
    def __init__(self, tournament: Tournament) -> None:
        self._owner = {"course_id": tournament.course_id, "seed": tournament.seed}

    def load(self, key: str) -> Iterable[bytes]:
        pieces = Checkpoint.objects.filter(key=key, **self._owner).order_by("pk")
        return [bytes(piece) for piece in pieces.values_list("piece", flat=True)]

    def add(self, key: str, piece: bytes) -> None:
        Checkpoint.objects.create(key=key, piece=piece, **self._owner)


def worker_count() -> int:
    """One core is left for the site."""
    return settings.TOURNAMENT_WORKERS or max(1, usual_workers() - 1)


def play_tournament(progress: Progress, tournament_id: int) -> None:
    from tournament import run_tournament

    stored = Tournament.objects.filter(pk=tournament_id, finished_at=None)
    if (tournament := stored.first()) is None:
        return

    def note_plan(plan: Plan) -> None:
        stored.update(games=plan.games, likely_seconds=plan.seconds)

    entrants = list(tournament.entrants.select_related("version__agent"))
    result = run_tournament(
        [_entry(entrant) for entrant in entrants],
        tournament.market(),
        role=tournament.role or None,
        method=tournament.method,
        seed=tournament.seed,
        games=tournament.sample,
        workers=worker_count(),
        scheduler=settings.TOURNAMENT_SCHEDULER or None,
        checkpoints=StoredCheckpoints(tournament),
        for_authors=True,
        on_plan=note_plan,
        progress=progress,
    )
    documents.write_all(tournament, result, entrants, progress)
    _place(entrants, result)
    with transaction.atomic():
        fields = ["rank", "earnings", "low", "high", "label", "faults", "note", "position"]
        Entrant.objects.bulk_update(entrants, fields)
        stored.update(games=result.games, finished_at=timezone.now())


def _entry(entrant: Entrant) -> AgentCode | Rejection:
    if files := entrant.version.code().files:
        return AgentCode(entrant.name, files)
    return Rejection(entrant.name, entrant.version.trial["fault"]["message"])


def _place(entrants: list[Entrant], result: "TournamentResult") -> None:
    by_name = {entrant.name: entrant for entrant in entrants}
    for position, standing in enumerate(result.ranking):
        entrant = by_name[standing.name]
        entrant.position, entrant.note = position, storable(standing.withdrawal or "")
        entrant.rank, entrant.faults = standing.rank, standing.faults
        entrant.earnings, entrant.low, entrant.high = standing.earnings, standing.low, standing.high
        found = standing.trial.classification
        entrant.label = found.label if found and found.fits else ""
    for position, rejection in enumerate(result.rejected, len(result.ranking)):
        entrant = by_name[rejection.name]
        entrant.position, entrant.note = position, storable(rejection.reason)
