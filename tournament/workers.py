"""Runs independent tasks in this process, in several, or on a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from market.errors import GridbidError, InputError

_Result = TypeVar("_Result")

#: Work that can be pickled. It is given a function to call often, which may raise to cancel it.
Task = Callable[[Callable[[], None] | None], _Result]

MAX_WORKERS = 256
_HEARTBEAT_SECONDS = 0.5


class Workers:
    def __init__(self, executor: Executor | None = None, count: int = 1) -> None:
        self._executor = executor
        self.count = count

    def run(
        self, tasks: Iterable[Task[_Result]], heartbeat: Callable[[], None]
    ) -> Iterator[tuple[int, _Result]]:
        """Yield each task's position and result as it finishes."""
        numbered = enumerate(tasks)
        if self._executor is None:
            yield from ((position, task(heartbeat)) for position, task in numbered)
            return
        running: dict[Future[_Result], int] = {}
        try:
            while True:
                # Few at a time, since each holds its agents' code.
                for position, task in islice(numbered, 2 * self.count - len(running)):
                    running[self._executor.submit(task, None)] = position
                if not running:
                    return
                done, _ = wait(running, _HEARTBEAT_SECONDS, FIRST_COMPLETED)
                yield from ((running.pop(future), future.result()) for future in done)
                heartbeat()
        except BrokenExecutor:
            raise GridbidError("a worker process was killed, perhaps for lack of memory") from None
        finally:
            for future in running:
                future.cancel()


@contextmanager
def start_workers(count: int | Workers = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """Workers that are running already are passed through, and left running."""
    if isinstance(count, Workers):
        yield count
    elif not 1 <= count <= MAX_WORKERS:
        raise InputError(f"the number of workers should be from 1 to {MAX_WORKERS}, not {count}")
    elif scheduler:
        from tournament.cluster import cluster_workers

        with cluster_workers(scheduler) as workers:
            yield workers
    elif count == 1:
        yield Workers()
    else:
        # Unlike the standard library's pool, loky's works from notebooks and unguarded scripts.
        from loky import ProcessPoolExecutor

        pool: Any = ProcessPoolExecutor(count, initializer=_follow, initargs=(os.getpid(),))
        try:
            yield Workers(pool, count)
        finally:
            pool.shutdown(kill_workers=True)


def usual_workers() -> int:
    """One a core, but not so many that a shared server notices."""
    from loky import cpu_count

    return min(int(cpu_count()), 8)


def _follow(parent: int) -> None:
    """End this worker when its parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_HEARTBEAT_SECONDS)
        os._exit(1)

    if os.getppid() == parent:
        threading.Thread(target=watch, daemon=True).start()
