"""Keeps a worker running for each queue, for exactly as long as the server lives."""

import contextlib
import logging
import os
import secrets
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator

from experiments.jobs.models import Queue
from experiments.jobs.workers import retire

logger = logging.getLogger(__name__)

_CHECK_SECONDS = 0.25
_RESTART_SECONDS = 2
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
    while not stopping.is_set():
        name = secrets.token_hex(8)
        try:
            status = _run_worker(queue, name, stopping)
        except OSError as error:
            status = str(error)
        retire(name)
        if not stopping.is_set():
            logger.warning("The worker for %s jobs ended (%s) and will restart", queue, status)
            stopping.wait(_RESTART_SECONDS)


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
