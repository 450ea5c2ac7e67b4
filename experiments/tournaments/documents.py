"""A tournament's pages and tables: written by workers, kept in the database, served as they are."""

import gzip
import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from django.db import transaction
from django.urls import reverse

from experiments.jobs.models import Queue
from experiments.jobs.queue import Progress, enqueue, resume
from experiments.tournaments.models import Document, Entrant, Tournament
from market.tables import csv_lines

if TYPE_CHECKING:
    from tournament.result import TournamentResult

RESULT = "result.zip"
REPORT = "report.html"
#: The report without its links to this site.
REPORT_FILE = "report-file.html"
GAMES_TABLE = "games.csv"

#: The table of a larger tournament's games would keep trials waiting.
_QUICK_TABLE_GAMES = 20_000
_STAGE = "Writing the pages"


def author_name(entrant: Entrant) -> str:
    return f"author-{entrant.pk}.html"


def replay_name(game: int) -> str:
    return f"game-{game}.html"


def write_all(
    tournament: Tournament,
    result: "TournamentResult",
    entrants: Sequence[Entrant],
    progress: Progress,
) -> None:
    """All but the replays and the table of games, which are made when someone asks."""
    from tournament.archive import result_to_bytes
    from tournament.pages import Links, author_page, report_page
    from tournament.tables import TABLES, table_rows

    total = len(entrants) + 1
    progress(0, total, _STAGE)
    _store(tournament, RESULT, [result_to_bytes(result)])
    here = tournament.get_absolute_url()
    links = Links(
        game=f"{here}games/{{game}}/",
        author=f"{here}authors/{{index}}/",
        table=f"{here}{{table}}.csv",
        back=here,
    )
    _store_page(tournament, REPORT, report_page(result, links, tournament.title))
    _store_page(tournament, REPORT_FILE, report_page(result, title=tournament.title))
    for table in TABLES:
        if (name := f"{table}.csv") != GAMES_TABLE:
            _store(tournament, name, csv_lines(table_rows(result, table)))
    for done, entrant in enumerate(entrants, 2):
        back = reverse("tournaments:leave_page", args=[tournament.pk])
        _store_page(tournament, author_name(entrant), author_page(result, entrant.name, back))
        progress(done, total, _STAGE)


def ask_for_replay(tournament: Tournament, game: int) -> Document:
    return _ask(tournament, replay_name(game), Queue.QUICK, game)


def ask_for_games_table(tournament: Tournament) -> Document:
    queue = Queue.QUICK if tournament.games <= _QUICK_TABLE_GAMES else Queue.LONG
    return _ask(tournament, GAMES_TABLE, queue, None)


@transaction.atomic
def _ask(tournament: Tournament, name: str, queue: Queue, game: int | None) -> Document:
    document, is_new = tournament.documents.get_or_create(name=name)
    if is_new:
        document.job = enqueue(write_on_request, tournament.pk, game, queue=queue, priority=1)
        document.save(update_fields=["job"])
    return document


def try_again(document: Document) -> None:
    if document.job:
        resume(document.job)


def write_on_request(progress: Progress, tournament_id: int, game: int | None) -> None:
    """The replay of a game or, with no game, the table of them all."""
    from tournament.archive import result_from_bytes
    from tournament.pages import replay_page
    from tournament.tables import table_rows

    record = Document.objects.filter(tournament=tournament_id, name=RESULT).first()
    if record is None or record.content is None:
        return
    tournament, result = record.tournament, result_from_bytes(gzip.decompress(record.content))
    if game is None:
        _store(tournament, GAMES_TABLE, csv_lines(table_rows(result, "games")))
    else:
        back = reverse("tournaments:report", args=[tournament.pk])
        _store_page(tournament, replay_name(game), replay_page(result, game, back))


def _store_page(tournament: Tournament, name: str, page: str) -> None:
    from tournament.pages import CONTENT_POLICY

    _store(tournament, name, [page.encode(errors="replace")], CONTENT_POLICY)


def _store(tournament: Tournament, name: str, parts: Iterable[bytes], policy: str = "") -> None:
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=5) as file:
        file.writelines(parts)
    fields = {"content": packed.getvalue(), "policy": policy}
    tournament.documents.update_or_create(name=name, defaults=fields)
