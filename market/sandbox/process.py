"""One agent's process, seen from outside: its files, its messages and its end."""

import json
import re
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any, NoReturn

import psutil

from market.code import AgentCode
from market.errors import InputError, SandboxError
from market.sandbox.inside import wire
from market.sandbox.launch import LIBRARIES, launch, make_home
from market.sandbox.limits import Limits
from market.sandbox.stopwatch import TICK_SECONDS, Stopwatch

_SET_UP_SECONDS = 120
_LAST_WORDS_SECONDS = 0.5
_LIBRARY = re.compile(rf"\b({'|'.join(LIBRARIES)})\b(?:\.| import )?(\w{{0,30}})".encode())
_FRAME = re.compile(r'File "([^"\n]+)", line (\d{1,9})')


class OverrunError(Exception):
    """The process was stopped, or died, while it played its game number `game`."""

    def __init__(self, game: int, message: str, out_of_memory: bool = False) -> None:
        super().__init__(message)
        self.game = game
        self.out_of_memory = out_of_memory


class AgentProcess:
    """After an `OverrunError` the process is gone, and only `close` is of use."""

    def __init__(self, code: AgentCode, limits: Limits, setup: dict[str, Any]) -> None:
        self._limits = limits
        self._games = len(setup["seats"])
        self._reply_bytes: int = setup["reply_bytes"]
        self._python_files = [path for path in code.files if path.endswith(".py")]
        self._ticket = wire.SET_UP
        self._unsent = memoryview(b"")
        #: The start of what the first game printed, and the time in the agent's own code.
        self.printed, self.seconds = "", 0.0
        #: The other agents of its batch, whose time is kept while this one is waited for.
        self.neighbours: Sequence[AgentProcess] = ()
        self._overrun: OverrunError | None = None
        self._closed = False

        source = b"\n".join(code.files[path] for path in self._python_files)
        named = {b".".join(names).decode() for names in _LIBRARY.findall(source)}
        libraries = sorted(named)[:200]
        # Both cost time in every call, so an agent whose code cannot use them goes without.
        self.keeps_history = code.uses_history
        only_numpy = all(name.startswith("numpy.") for name in named)
        numpy_random = bool(named) and (b"random" in source or not only_numpy)

        self._launched = launch([*libraries, *["numpy.random"] * numpy_random])
        self._connection = self._launched.connection
        with self._setting_up():
            self._home = make_home()
            self._write_files(code)
            uses = {"has_arrays": bool(named) or b"array" in source, "numpy_random": numpy_random}
            self._send_setup(setup | uses | {"history": self.keeps_history})

    @contextmanager
    def _setting_up(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.close()
            if isinstance(error, OSError | psutil.Error):
                raise SandboxError(f"the sandbox could not be set up: {error}") from None
            raise

    def _write_files(self, code: AgentCode) -> None:
        for path, content in code.files.items():
            if PureWindowsPath(path).anchor or ".." in PureWindowsPath(path).parts:
                raise InputError(f"{code.name}: the path {path!r} leaves the agent's folder")
            file = self._home / "agent" / PurePosixPath(path)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        (self._home / "agent").mkdir(exist_ok=True)
        (self._home / "status").write_bytes(bytes(wire.STATUS.size))
        (self._home / "printed").touch()
        (self._home / "crash").touch()

    def _send_setup(self, setup: dict[str, Any]) -> None:
        setup |= {
            "home": str(self._home),
            "python_files": self._python_files,
            "memory_bytes": self._limits.memory_mb << 20,
            "output_bytes": self._limits.output_kb << 10,
        }
        self._connection.settimeout(_SET_UP_SECONDS)
        self._connection.sendall(wire.pack(wire.SET_UP, note=setup))

    def await_confinement(self) -> None:
        """Call before any request. None of the agent's code has run, so the reply is believed."""
        with self._setting_up():
            reply = self._connection.recv(1 << 16)
            if reply != wire.pack(wire.SET_UP):
                raise OSError(reply[wire.HEADER.size :].decode(errors="replace") or "it exited")
            self._connection.settimeout(TICK_SECONDS)
            self._stopwatch = Stopwatch(self._launched.pid, self._games, self._limits)

    def send(self, ticket: int, raw: bytes = b"", note: Any = None) -> None:
        """Start a request, so that several agents can think at once."""
        self._ticket = ticket
        self._unsent = memoryview(wire.pack(ticket, raw, note))
        self._stopwatch.begin(loading=ticket == wire.LOAD)
        # `receive` sends whatever is left, and finds out if the process is gone.
        try:
            self._unsent = self._unsent[self._connection.send(self._unsent) :]
        except OSError:
            return

    def receive(self) -> tuple[bytes, dict[str, Any]]:
        if self._overrun:
            raise self._overrun
        reply = bytearray()
        size = wire.HEADER.size
        next_tick = time.monotonic() + TICK_SECONDS
        while len(reply) < size:
            reply += self._transfer()
            if len(reply) >= wire.HEADER.size:
                ticket, raw_size, note_size = wire.HEADER.unpack_from(reply)
                size = wire.HEADER.size + raw_size + note_size
                too_long = note_size > self._games * wire.NOTE_BYTES_A_GAME
                if ticket != self._ticket or raw_size > self._reply_bytes or too_long:
                    self.reject_reply()
            if len(reply) < size and time.monotonic() >= next_tick:
                next_tick = time.monotonic() + TICK_SECONDS
                self._tick()
                for neighbour in self.neighbours:
                    neighbour.keep_time()
        if len(reply) > size:
            self.reject_reply()
        if over := self._stopwatch.end():
            self._stop(*over)
        note_start = size - note_size
        return bytes(reply[wire.HEADER.size : note_start]), self._read_note(reply[note_start:])

    def _tick(self) -> None:
        if broken := self._stopwatch.tick(game := self._status()[0]):
            self._stop(game, broken, ask_where=True)

    def keep_time(self) -> None:
        """For while another is waited for. An overrun is raised by the next `receive`."""
        if not self._closed and self._stopwatch.has_run_on():
            try:
                self._tick()
            except OverrunError as error:
                self._overrun = error

    def _transfer(self) -> bytes:
        try:
            if self._unsent:
                self._unsent = self._unsent[self._connection.send(self._unsent) :]
                return b""
            if received := self._connection.recv(1 << 16):
                return received
        except TimeoutError:
            return b""
        except OSError:
            pass
        return self._explain_end()

    def _explain_end(self) -> NoReturn:
        if self._read("crash").startswith(wire.OUT_OF_MEMORY):
            cause = f"used more than {self._limits.memory_mb:,} MB of memory"
            self._stop(self._status()[0], cause, out_of_memory=True)
        self._stop(self._status()[0], "ended or crashed its interpreter")

    def _read_note(self, text: bytearray) -> dict[str, Any]:
        try:
            note = json.loads(text) if text else {}
        except (ValueError, RecursionError):
            self.reject_reply()
        if not isinstance(note, dict):
            self.reject_reply()
        return note

    def reject_reply(self) -> NoReturn:
        self._stop(self._status()[0], "tampered with its replies; only return offers from offer()")

    def _stop(
        self, game: int, cause: str, *, ask_where: bool = False, out_of_memory: bool = False
    ) -> NoReturn:
        if ask_where:
            # On SIGTERM the process writes down its stack, even from inside C code.
            with suppress(psutil.Error, OSError):
                psutil.Process(self._launched.pid).terminate()
                self._connection.settimeout(_LAST_WORDS_SECONDS)
                self._connection.recv(1)
        frames = _FRAME.findall(self._read("crash"))
        places = (f"{file}, line {line}: " for file, line in frames if file in self._python_files)
        self.close()
        raise OverrunError(game, f"{next(places, '')}the agent {cause}", out_of_memory)

    def _status(self) -> tuple[int, float]:
        """What the process says of itself, kept within bounds."""
        game, seconds = 0, 0.0
        with suppress(OSError):
            game, seconds = wire.STATUS.unpack((self._home / "status").read_bytes())
        return min(max(game, 0), self._games - 1), seconds if 0 <= seconds < 1e9 else 0.0

    def _read(self, name: str) -> str:
        try:
            with (self._home / name).open("rb") as file:
                return file.read(self._limits.output_kb << 10).decode(errors="replace")
        except OSError:
            return ""

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self._launched.kill()
        self._connection.close()
        if hasattr(self, "_home"):
            self.printed = self._read("printed").replace("\0", "")
            self.seconds = self._status()[1]
            shutil.rmtree(self._home, ignore_errors=True)
