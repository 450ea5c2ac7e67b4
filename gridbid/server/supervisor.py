"""Keeps a worker running for each queue, for exactly as long as the server lives."""

import contextlib
import logging
import os
import secrets
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator

from experiments.jobs.models import Queue
from experiments.jobs.workers import retire

logger = logging.getLogger(__name__)

_CHECK_SECONDS = 0.25
_FIRST_PAUSE_SECONDS = 2
_LONGEST_PAUSE_SECONDS = 60
_PARTING_SECONDS = 5


@contextlib.contextmanager
def supervised_workers() -> Iterator[None]:
    stopping = threading.Event()
    threads = [
        threading.Thread(target=_supervise, args=(queue, stopping), daemon=True) for queue in Queue
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join()


def _supervise(queue: Queue, stopping: threading.Event) -> None:
    pause = 0
    while not stopping.is_set():
        name, started = secrets.token_hex(8), time.monotonic()
        try:
            status = _run_worker(queue, name, stopping)
        except OSError as error:
            status = str(error)
        retire(name)
        if not stopping.is_set():
            logger.warning("The worker for %s jobs ended (%s) and will restart", queue, status)
            # Starting is costly, so a worker that keeps dying young is tried less and less often.
            died_young = time.monotonic() - started < _LONGEST_PAUSE_SECONDS
            pause = max(_FIRST_PAUSE_SECONDS, min(2 * pause * died_young, _LONGEST_PAUSE_SECONDS))
            stopping.wait(pause)


def _run_worker(queue: Queue, name: str, stopping: threading.Event) -> str:
    # The worker ends when its input closes, which the system sees to even if we are killed.
    # -P keeps the current folder, which may hold students' files, off its import path.
    worker = subprocess.Popen(
        [sys.executable, "-P", "-m", "gridbid", "worker", queue.value, "--supervised-as", name],
        stdin=subprocess.PIPE,
        start_new_session=True,
    )
    while worker.poll() is None and not stopping.wait(_CHECK_SECONDS):
        pass
    with contextlib.suppress(subprocess.TimeoutExpired):
        worker.communicate(timeout=_PARTING_SECONDS)
    if sys.platform == "win32":
        worker.kill()
    else:
        # A worker that was killed has left its own children behind.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL)
    return f"status {worker.wait()}"
