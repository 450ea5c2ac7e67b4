"""Plays one agent's games in lockstep: one request a period, one reply for all its games.

The agent shares this process and can change any of it. So nothing here is a defence: the kernel
confines the process, and the other side times it and validates what it says.
"""

import errno
import faulthandler
import gc
import io
import json
import marshal
import mmap
import os
import signal
import socket
import struct
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from time import process_time
from typing import Any, NoReturn

from . import explain, records, wire  # noqa: F401 - imported once here, for every fork's view
from .chance import Chance
from .habits import Habits, read_habits
from .modules import AgentModules

Note = dict[str, Any]

#: The last format that writes a float in binary and never refers back to an earlier object.
_MARSHAL_VERSION = 2
_LIST_HEADER = struct.Struct("<ci")
_CHUNK = 48


def serve(connection: socket.socket, confine: Callable[[Path, int, int], None]) -> None:
    requests = connection.makefile("rb", buffering=1 << 16)

    def receive() -> tuple[int, bytes, Note]:
        if len(header := requests.read(wire.HEADER.size)) < wire.HEADER.size:
            os._exit(0)
        ticket, raw_size, note_size = wire.HEADER.unpack(header)
        raw = requests.read(raw_size)
        return ticket, raw, json.loads(requests.read(note_size)) if note_size else {}

    _, _, setup = receive()
    try:
        host = Host(setup)
        confine(host.folder, setup["memory_bytes"], setup["output_bytes"])
    except Exception as error:
        connection.sendall(wire.pack(wire.SET_UP, note={"error": repr(error)}))
        return
    connection.sendall(wire.pack(wire.SET_UP))
    try:
        while True:
            ticket, raw, note = receive()
            connection.sendall(wire.pack(ticket, *host.answer(ticket, raw, note)))
    except MemoryError as error:
        host.give_up(error)


class Host:
    def __init__(self, setup: Note) -> None:
        home = Path(setup["home"])
        self.folder = home / "agent"
        os.chdir(self.folder)
        self._setup = setup
        self._files = frozenset(setup["python_files"])
        with (home / "status").open("r+b") as file:
            status = memoryview(mmap.mmap(file.fileno(), wire.STATUS.size))
        self._calling, self._seconds = status[:8].cast("q"), status[8:].cast("d")
        self._crash_file = os.open(home / "crash", os.O_WRONLY)
        _redirect_streams(home / "printed", setup["output_bytes"], self._current_game)
        faulthandler.enable(self._crash_file)
        if hasattr(faulthandler, "register"):
            faulthandler.register(signal.SIGTERM, self._crash_file, chain=True)
        # C's system() would only return -1, and the author would never learn why.
        vars(os)["system"] = _refuse
        # Histories are many small tuples, which frequent collections would scan over and over.
        gc.set_threshold(1_000_000)

        seats = setup["seats"]
        view_file = Path(setup["view_file"])
        self._design: dict[str, Any] = {"__name__": "view"}
        exec(compile(view_file.read_bytes(), view_file, "exec"), self._design)
        defaults = [explain.plain(offer) for offer in setup["default_offers"]]
        self._defaults = [defaults[seat] for seat in seats]
        self._games = range(len(seats))
        self._written = b""
        self._offer_functions: list[Callable[[Any], Any]] = []
        self._replies: list[Any] = []
        self._errors: dict[int, str] = {}
        self._explained: set[int] = set()

    def _current_game(self) -> int:
        return self._calling[0]

    def answer(self, ticket: int, raw: bytes, note: Note) -> tuple[bytes, Note | None]:
        if ticket == wire.LOAD:
            habits = self._read_habits()
            self._prepare_views(habits)
            self._load(set(note.get("stop", ())), habits)
            keeps = wire.NOTHING if habits.keeps_nothing else wire.VARIABLES
            keeps = wire.HISTORY if self._keeps_offers else keeps
            return b"", {"errors": self._errors, "keeps": keeps}
        if ticket == wire.SPELL_OUT:
            return self._spell_out()
        self._errors = {}
        for game in note.get("stop", ()):
            self._offer_functions[game] = _stopped
        cells = memoryview(raw).cast("d")
        width, observed = len(cells) // len(self._games), self._setup["observed"]
        columns = [cells[column::width] for column in range(width)]
        if self._setup["history"] and self._written:
            offers = self._offers_made(note) if self._keeps_offers else ()
            self._views.remember(ticket - 1, offers, columns[observed:])
        self._call(self._views.show(ticket, columns[:observed]))
        # Assume that every reply is a flat list. If one is not, the other side asks again.
        if len(self._written) > self._setup["reply_bytes"]:
            return self._spell_out()
        return self._written, {"errors": self._errors} if self._errors else None

    def _read_habits(self) -> Habits:
        if self._files != {"agent.py"}:
            return Habits()
        return read_habits((self.folder / "agent.py").read_bytes())

    def _prepare_views(self, habits: Habits) -> None:
        setup, games = self._setup, self._games
        briefings = [setup["briefings"][seat] for seat in setup["seats"]]
        self._keeps_offers = setup["history"]
        if habits.borrows_view and (lent := self._design.get("LentViews")):
            self._views = lent(briefings, setup["history"], habits.reads_last_only)
            self._keeps_offers &= not habits.reads_last_only
        else:
            self._views = self._design["Views"](briefings, setup["history"])
        # History needs the replies themselves, and marshal writes arrays as bare bytes.
        size = len(games) if self._keeps_offers or setup["has_arrays"] else _CHUNK
        self._chunks = [games[at : at + size] for at in range(0, len(games), size)]

    def _load(self, stopped: set[int], habits: Habits) -> None:
        chance = Chance(self._setup["seeds"], self._current_game)
        make_random = chance.generator if habits.only_draws else chance.random_module
        modules = AgentModules(self.folder, sorted(self._files), self._current_game, make_random)
        started = process_time()
        for game in self._games:
            self._calling[0] = game
            offer: Callable[[Any], Any] = _stopped
            try:
                if game not in stopped:
                    wrap = chance.seed_numpy() if self._setup["numpy_random"] else None
                    found = getattr(modules.load("agent"), "offer", None)
                    if callable(found):
                        offer = wrap(found) if wrap else found
                    else:
                        self._errors[game] = "there is no function offer(view)"
            except BaseException as error:
                self._note_error(error)
            self._offer_functions.append(offer)
            if habits.keeps_nothing and offer is not _stopped:
                rest = self._games[game + 1 :]
                self._offer_functions += [_stopped if other in stopped else offer for other in rest]
                break
            # The first load imports the libraries, which a large batch hardly feels.
            if game == 0:
                started = process_time()
        self._seconds[0] += process_time() - started

    def _call(self, views: Iterator[Any]) -> None:
        """Write the replies down a few at a time, so that their memory is reused while cached."""
        calling = self._calling
        pieces = [_LIST_HEADER.pack(b"[", len(self._games))]
        started = process_time()
        for games in self._chunks:
            replies: list[Any] = []
            functions = self._offer_functions[games.start : games.stop]
            calls = zip(games, functions, views)  # noqa: B905 - a keyword costs as much as a call
            while len(replies) < len(games):
                try:
                    for calling[0], offer, view in calls:
                        replies.append(offer(view))
                except BaseException as error:
                    replies.append(None)
                    self._note_error(error)
            try:
                piece = marshal.dumps(replies, _MARSHAL_VERSION)
            except ValueError:
                replies = list(map(self._plain, games, replies))
                piece = marshal.dumps(replies, _MARSHAL_VERSION)
            pieces.append(piece[_LIST_HEADER.size :])
        self._seconds[0] += process_time() - started
        self._replies = replies if len(self._chunks) == 1 else []
        self._written = b"".join(pieces)

    def _plain(self, game: int, reply: Any) -> Any:
        self._calling[0] = game
        try:
            return explain.plain(reply)
        except BaseException as error:
            self._note_error(error)
            return None

    def _note_error(self, error: BaseException) -> None:
        if isinstance(error, MemoryError):
            self.give_up(error)
        # Only the first error of each game is put into words.
        if (game := self._current_game()) not in self._explained:
            self._explained.add(game)
            self._errors[game] = explain.describe(error, self._files, str(self.folder))

    def _spell_out(self) -> tuple[bytes, Note]:
        """Send the valid flat offers as bytes, and all others as JSON."""
        length, low, high = self._setup["flat_offers"] or (None, 0, 0)
        flat: list[Any] = [None] * len(self._games)
        others = {}
        replies = self._replies or marshal.loads(self._written)
        self._replies = list(map(self._plain, self._games, replies))
        for game, reply in enumerate(self._replies):
            if type(reply) is tuple and len(reply) == length and _all_within(reply, low, high):
                flat[game] = reply
            elif reply is not None:
                text = json.dumps(reply)
                others[game] = reply if len(text) < wire.NOTE_BYTES_A_GAME // 2 else text[:80]
        return marshal.dumps(flat, _MARSHAL_VERSION), {"errors": self._errors, "others": others}

    def _offers_made(self, note: Note) -> Any:
        """What was cleared for each game: the agent's reply, unless something took its place."""
        for game in note.get("faulted", ()):
            self._replies[game] = self._defaults[game]
        for game, offer in note.get("replaced", ()):
            self._replies[game] = explain.plain(offer)
        if self._setup["flat_offers"]:
            return map(tuple, self._replies)
        return self._replies

    def give_up(self, error: MemoryError) -> NoReturn:
        try:
            os.write(self._crash_file, wire.OUT_OF_MEMORY.encode())
            if where := explain.place(error, self._files):
                os.write(self._crash_file, '\n  File "{}", line {}'.format(*where).encode())
        finally:
            os._exit(1)


class _Printed(io.RawIOBase):
    """Keeps the start of what the first game prints, and drops the rest without complaint."""

    def __init__(self, room: int, current_game: Callable[[], int]) -> None:
        self._room = room
        self._current_game = current_game

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self._room > 0 and self._current_game() == 0:
            try:
                self._room -= os.write(1, data[: self._room])
            except OSError:
                self._room = 0
        return len(data)


def _redirect_streams(printed: Path, room: int, current_game: Callable[[], int]) -> None:
    nothing, file = os.open(os.devnull, os.O_RDONLY), os.open(printed, os.O_WRONLY)
    for source, target in ((nothing, 0), (file, 1), (file, 2)):
        os.dup2(source, target)
    os.close(nothing)
    os.close(file)
    keeper: Any = _Printed(room, current_game)
    sys.stdout = sys.stderr = io.TextIOWrapper(keeper, "utf-8", "replace", write_through=True)


def _all_within(prices: tuple[Any, ...], low: float, high: float) -> bool:
    for price in prices:
        if price is not None and not (type(price) is float and low <= price <= high):
            return False
    return True


def _stopped(_view: object) -> None:
    return None


def _refuse(*_: object) -> NoReturn:
    raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))
