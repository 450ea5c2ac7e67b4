"""Tables as files. CSV is streamed; a workbook takes far longer, so a job builds it."""

from collections.abc import AsyncIterator, Iterator
from itertools import islice
from typing import Any

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.db import transaction
from django.http import HttpRequest, StreamingHttpResponse

from experiments.debrief import exports
from experiments.debrief.models import Workbook
from experiments.jobs.models import Queue
from experiments.jobs.queue import Progress, cancel, enqueue
from experiments.live.models import Offer, Session
from experiments.web.downloads import download
from market.errors import InputError
from market.tables import csv_lines, to_xlsx

EXCEL_ROWS = 1_048_575
#: The steps only restate the offers, at several times their length.
SHEETS = [name for name in exports.TABLES if name != "steps"]

_LINES_AT_ONCE = 500
#: A larger workbook would hold up the trial games in the quick queue.
_QUICK_OFFERS = 20_000


def file_name(session: Session, names: bool) -> str:
    return session.title if names else f"session {session.pk} research"


def csv_response(
    request: HttpRequest, session: Session, name: str, *, names: bool
) -> StreamingHttpResponse:
    lines = csv_lines(exports.table(session, name, names=names).rows())
    headers = download(b"", f"{file_name(session, names)[:80]} {name}", "csv").headers
    return StreamingHttpResponse(streamed(request, lines), headers=dict(headers))


def streamed(
    request: HttpRequest, lines: Iterator[bytes]
) -> Iterator[bytes] | AsyncIterator[bytes]:
    """Under ASGI, Django would read a plain iterator into memory whole."""

    def take() -> bytes:
        return b"".join(islice(lines, _LINES_AT_ONCE))

    async def chunks() -> AsyncIterator[bytes]:
        while chunk := await sync_to_async(take)():
            yield chunk

    return chunks() if isinstance(request, ASGIRequest) else iter(take, b"")


@transaction.atomic
def request_workbook(session: Session, *, names: bool) -> None:
    older = Workbook.objects.filter(session=session, names=names).defer("content")
    for workbook in older:
        cancel(workbook.job)
    older.delete()
    queue = Queue.LONG if _count_offers(session) > _QUICK_OFFERS else Queue.QUICK
    job = enqueue(build_workbook, session.pk, names, queue=queue)
    Workbook.objects.create(session=session, names=names, job=job)


def build_workbook(progress: Progress, session_id: int, names: bool) -> None:
    if (session := Session.objects.filter(pk=session_id).first()) is None:
        return
    total = _count_offers(session)
    if total > EXCEL_ROWS:
        raise InputError(f"{total:,} offers are more than a sheet holds. Take the CSV files.")

    def rows(name: str) -> Iterator[list[Any]]:
        for done, row in enumerate(exports.table(session, name, names=names).rows()):
            progress(min(done, total) if name == "offers" else total, total + 1, "Writing offers")
            yield row

    content = to_xlsx({name: rows(name) for name in SHEETS})
    # The row is gone if someone's data was erased meanwhile.
    Workbook.objects.filter(job=progress.job).update(content=content)


def _count_offers(session: Session) -> int:
    return Offer.objects.filter(seat__game__session=session).count()
