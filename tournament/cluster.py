"""Workers on a Dask cluster. Tasks carry the agents' code, so no shared file system is needed."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any, TypeVar

from market.errors import GridbidError, InputError
from tournament.workers import Task, Workers

_Result = TypeVar("_Result")

_CONNECT_SECONDS = 15
#: Long enough for a killed worker to be started again, or for a batch system to supply one.
_NO_WORKERS_SECONDS = 120
_COUNT_SECONDS = 3


class _Cluster(Workers):
    """Dask gives a dead worker's tasks to the others. This notices when no one is left."""

    def __init__(self, client: Any, address: str) -> None:
        super().__init__(client.get_executor(pure=False), sum(client.nthreads().values()))
        self._client, self._address = client, address
        self._counted_at = self._staffed_at = time.monotonic()

    def run(
        self, tasks: Iterable[Task[_Result]], heartbeat: Callable[[], None]
    ) -> Iterator[tuple[int, _Result]]:
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        def beat() -> None:
            heartbeat()
            self._count_workers()

        self._staffed_at = time.monotonic()
        try:
            yield from super().run(tasks, beat)
        except KilledWorker:
            raise GridbidError(
                "one batch ended several Dask workers in turn, perhaps for lack of memory"
            ) from None
        except Exception as error:
            is_lost = isinstance(error, CancelledError | CommClosedError)
            if is_lost or self._client.status != "running":
                raise GridbidError(f"the Dask scheduler at {self._address} went away") from error
            raise

    def _count_workers(self) -> None:
        now = time.monotonic()
        if now - self._counted_at < _COUNT_SECONDS:
            return
        self._counted_at = now
        if threads := sum(self._client.nthreads().values()):
            # Workers that join on the way are given tasks too.
            self.count, self._staffed_at = max(self.count, threads), now
        elif now - self._staffed_at > _NO_WORKERS_SECONDS:
            raise GridbidError(f"the Dask scheduler at {self._address} has no workers left")


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: install Gridbid with its 'cluster' extra") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise GridbidError(f"no Dask scheduler answers at {address}") from None
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{address} is not a Dask scheduler's address, such as tcp://host:8786 ({error})"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise GridbidError(f"the Dask scheduler at {address} has no workers") from None
        _require_same_release(client)
        yield _Cluster(client, address)


def _require_same_release(client: Any) -> None:
    """Another release might play other games, and the ranking would not show it."""
    ours = version("gridbid")
    for worker, theirs in client.run(version, "gridbid", on_error="return").items():
        # A worker that has just died answers with an OSError, and will be given no task.
        if theirs != ours and not isinstance(theirs, OSError):
            has = f"Gridbid {theirs}" if isinstance(theirs, str) else "no Gridbid"
            raise GridbidError(f"the Dask worker at {worker} has {has}; install {ours} there")
