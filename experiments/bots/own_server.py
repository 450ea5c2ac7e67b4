"""A server for the bots alone, on a temporary data folder."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

from experiments.bots.bot import tls_context
from market.errors import GridbidError

_START_SECONDS = 180
_STOP_SECONDS = 10


@dataclass
class OwnServer:
    url: str
    token: str
    process: psutil.Process
    #: The most that the web process has held, and the most with its job workers.
    web_memory_mb: float = 0
    memory_mb: float = 0

    def watch_memory(self, stop: threading.Event) -> None:
        while not stop.wait(0.5):
            with contextlib.suppress(psutil.Error):
                family = [self.process, *self.process.children(recursive=True)]
                sizes = [process.memory_info().rss / 1e6 for process in family]
                self.web_memory_mb = max(self.web_memory_mb, sizes[0])
                self.memory_mb = max(self.memory_mb, sum(sizes))


@contextlib.contextmanager
def own_server() -> Iterator[OwnServer]:
    with tempfile.TemporaryDirectory(prefix="gridbid-bots-", ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "server.log"
        environment = _environment(Path(folder) / "data")
        command = [sys.executable, "-P", "-m", "gridbid", "serve", "--port", "0"]
        with log.open("wb") as output:
            process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        stop = threading.Event()
        try:
            url = _wait_until_ready(process, log)
            server = OwnServer(url, _first_token(environment), psutil.Process(process.pid))
            threading.Thread(target=server.watch_memory, args=(stop,), daemon=True).start()
            yield server
        finally:
            stop.set()
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_SECONDS)
            process.kill()
            process.wait()


def _environment(data: Path) -> dict[str, str]:
    """Nothing that points at a real site may reach it."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("GRIDBID_") and name not in ("DATABASE_URL", "REDIS_URL")
    }
    return kept | {"GRIDBID_DATA": str(data), "DJANGO_SETTINGS_MODULE": "gridbid.settings"}


def _first_token(environment: dict[str, str]) -> str:
    command = [sys.executable, "-P", "-m", "experiments.bots.first_token"]
    return subprocess.check_output(command, env=environment, text=True).strip()


def _wait_until_ready(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"running at (http://\S+)/\s", log.read_text(errors="replace")):
            with contextlib.suppress(httpx.TransportError):
                if httpx.get(
                    f"{found[1]}/healthz", verify=tls_context(), trust_env=False
                ).is_success:
                    return found[1]
        time.sleep(0.2)
    raise GridbidError(f"The bots' server did not start:\n{log.read_text(errors='replace')}")
