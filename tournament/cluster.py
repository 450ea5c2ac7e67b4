"""Workers on a Dask cluster. Tasks carry the agents' code, so no shared file system is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from market.errors import GridbidError, InputError
from tournament.workers import Workers

_CONNECT_SECONDS = 15


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: install Gridbid with its 'cluster' extra") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GridbidError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise GridbidError(f"the Dask scheduler at {address} has no workers") from None
        yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))
