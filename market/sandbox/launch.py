"""Starts agents' processes: confined forks of a clean interpreter or, if trusted, plain ones."""

import atexit
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import psutil

from market.errors import SandboxError
from market.sandbox.limits import code_is_trusted

LIBRARIES = ("numpy", "scipy", "pandas", "sklearn")

_START_SECONDS = 120


@dataclass(frozen=True)
class Launched:
    pid: int
    connection: socket.socket
    kill: Callable[[], None]


def _command(role: str) -> list[str]:
    """An interpreter that sees the libraries' folders, and no `.pth` file or working folder."""
    specs = filter(None, map(find_spec, (*LIBRARIES, "landlock", "pyseccomp")))
    origins = [Path(spec.origin) for spec in specs if spec.origin]
    folders = dict.fromkeys(str(path.parents[path.name == "__init__.py"]) for path in origins)
    start = Path(__file__).with_name("inside") / "__main__.py"
    return [sys.executable, "-sSPB", "-Xutf8", str(start), role, *folders]


def _environment() -> dict[str, str]:
    """One thread, repeatable hashes, and only what the interpreter needs to start."""
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "LOKY_MAX_CPU_COUNT")
    needed = ("LD_LIBRARY_PATH", "SYSTEMROOT")
    return (
        dict.fromkeys(threads, "1")
        | {"PYTHONHASHSEED": "0", "JOBLIB_MULTIPROCESSING": "0"}
        | {name: os.environ[name] for name in needed if name in os.environ}
    )


class Zygote:
    """The clean interpreter. It ends with this process, and takes its forks and files along."""

    def __init__(self) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="gridbid-"))
        self._owner = os.getpid()
        self._lock = threading.Lock()
        self._control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._control.settimeout(_START_SECONDS)
        with theirs:
            self._process = subprocess.Popen(
                _command("zygote"),
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                cwd=self.scratch,
                env=_environment(),
                start_new_session=True,
            )
        atexit.register(self.close)
        greeting = self._control.recv(4096)
        #: Why this machine cannot confine code, if it cannot.
        self.obstacle: str | None = json.loads(greeting or '"its interpreter did not start"')

    @property
    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def fork(self, libraries: Sequence[str]) -> Launched:
        ours, theirs = socket.socketpair()
        with self._lock, theirs:
            request = json.dumps({"libraries": libraries}).encode()
            try:
                socket.send_fds(self._control, [request], [theirs.fileno()])
                pid = int(self._control.recv(64))
            except (OSError, ValueError):
                ours.close()
                self._process.kill()
                self._process.wait()
                raise SandboxError("the sandbox could not start a process") from None
        return Launched(pid, ours, lambda: self._stop(pid))

    def _stop(self, pid: int) -> None:
        # Only the zygote reaps, and only when told to, so `pid` cannot have been reused.
        with suppress(OSError):
            self._control.send(json.dumps({"stop": pid}).encode())

    def close(self) -> None:
        if self._owner == os.getpid():
            self._control.close()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
            shutil.rmtree(self.scratch, ignore_errors=True)


_zygote: Zygote | None = None
_zygote_lock = threading.Lock()


def _running_zygote() -> Zygote:
    global _zygote
    with _zygote_lock:
        if _zygote is None or not (_zygote.usable or _zygote.obstacle):
            _zygote = Zygote()
        return _zygote


def obstacle() -> str | None:
    """Why this machine cannot confine code, or None if it can."""
    if sys.platform != "linux":
        return "confinement needs Linux"
    return _running_zygote().obstacle


def refusal() -> str | None:
    """Why uploaded agents cannot run here, or None if they can."""
    if (cause := obstacle()) is None or code_is_trusted():
        return None
    return (
        f"This machine cannot confine agents' code: {cause}. If you trust the code as you "
        "trust your own, set GRIDBID_TRUST_AGENTS=1 to run it unconfined."
    )


def make_home() -> Path:
    """A private folder for one process's files."""
    parent = None if obstacle() else _running_zygote().scratch
    if parent is not None:
        # A cleaner of old temporary files may have passed by.
        parent.mkdir(mode=0o700, exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=f"gridbid-{secrets.token_hex(8)}", dir=parent))


def launch(libraries: Sequence[str]) -> Launched:
    if reason := refusal():
        raise SandboxError(reason)
    return _launch_unconfined() if obstacle() else _running_zygote().fork(libraries)


def _launch_unconfined() -> Launched:
    """Connects over loopback, the one kind of socket that every system lets a child open."""
    token = secrets.token_hex(16)
    process = subprocess.Popen(_command("unconfined"), stdin=subprocess.PIPE, env=_environment())
    assert process.stdin is not None

    def kill() -> None:
        # On Windows a virtual environment's interpreter is a child of its launcher.
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children():
                child.kill()
        process.kill()
        process.communicate()

    try:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(_START_SECONDS)
            process.stdin.write(f"{listener.getsockname()[1]} {token}\n".encode())
            process.stdin.flush()
            connection, _ = listener.accept()
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.settimeout(_START_SECONDS)
        heard, _, pid = connection.recv(64).partition(b" ")
        if not secrets.compare_digest(heard, token.encode()):
            raise ConnectionError("another program answered")
    except OSError as error:
        kill()
        raise SandboxError(f"an agent's process could not be started: {error}") from None
    return Launched(int(pid), connection, kill)
