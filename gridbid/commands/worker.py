from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class QueueName(StrEnum):
    QUICK = "quick"
    LONG = "long"


def command(
    queue: Annotated[QueueName, typer.Argument(help="quick: trial games. long: tournaments.")],
    data: Annotated[Path | None, typer.Option(help="The server's data folder.")] = None,
    supervised_as: Annotated[str | None, typer.Option(hidden=True)] = None,
) -> None:
    """Run one more job worker for the site."""
    from gridbid.server.startup import explaining_database_errors, open_site

    open_site(data, create=False)

    from experiments.jobs.models import Queue
    from gridbid.server.worker import run_worker

    with explaining_database_errors():
        run_worker(Queue(queue.value), supervised_as)
