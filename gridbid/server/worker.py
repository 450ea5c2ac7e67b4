"""The process that runs one queue's jobs."""

import contextlib
import os
import secrets
import signal
import sys
import threading

import psutil

from experiments.jobs.models import Queue
from experiments.jobs.workers import retire, work

_LONG_JOB_NICENESS = 5


def run_worker(queue: Queue, supervised_as: str | None) -> None:
    """Work until told to stop. A job that is cut short goes back on the queue."""
    name = supervised_as or secrets.token_hex(8)
    if queue is Queue.LONG and sys.platform != "win32":
        os.nice(_LONG_JOB_NICENESS)  # a class that is bidding comes before a tournament
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: threading.Thread(target=_end, args=(name,)).start())
    if supervised_as:
        threading.Thread(target=_end_with_supervisor, args=(name,), daemon=True).start()
    work(queue, name)


def _end_with_supervisor(name: str) -> None:
    # Not sys.stdin, whose lock would stall the interpreter's exit.
    while os.read(0, 1):
        pass
    _end(name)


def _end(name: str) -> None:
    try:
        # The job is handed back first, or it could record its children's deaths as a failure.
        retire(name)
        for child in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()
    finally:
        os._exit(0)
