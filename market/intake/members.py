"""Lists the files of a zip or a folder without reading them. Nothing is ever unpacked to disk."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from market.errors import InputError
from market.files import AGENT_BYTES, CLASS_BYTES, CLASS_FILES, read_file
from market.text import one_line

_CLUTTER = {"__macosx", "__pycache__", "venv", "node_modules", "thumbs.db", "desktop.ini"}
_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz")
_LONGEST_PATH = 1000
_DEEPEST_PATH = 30


@dataclass(frozen=True)
class Member:
    """A file that has been listed. `origin` is its place as the user knows it."""

    path: str
    size: int
    read: Callable[[], bytes]
    origin: str
    #: Among one author's files, a higher number was handed in later.
    order: int = 0

    @classmethod
    def holding(cls, filename: str, data: bytes) -> "Member":
        name = one_line(re.split(r"[/\\]", filename)[-1], 200) or "agent.py"
        return cls(name, len(data), lambda: data, name)

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def stem(self) -> str:
        return PurePosixPath(re.sub(r"(?i)(\.py|\.ipynb)\.txt$", r"\1", self.name)).stem

    @property
    def is_zip(self) -> bool:
        return self.path.lower().endswith(".zip")

    @property
    def is_other_archive(self) -> bool:
        return self.path.lower().endswith(_OTHER_ARCHIVES)

    @property
    def is_notebook(self) -> bool:
        return self.path.lower().endswith((".ipynb", ".ipynb.txt", ".ipynb.json"))

    @property
    def is_code(self) -> bool:
        # Notepad and browsers add ".txt" unasked.
        return self.is_notebook or self.path.lower().endswith((".py", ".pyw", ".py.txt"))

    def at(self, path: str) -> "Member":
        return replace(self, path=path)


@dataclass(frozen=True)
class Ignored:
    """A file or a folder that plays no part, and why."""

    path: str
    reason: str


class Lister:
    """Lists one upload, and keeps count of all that it holds, however deeply zipped."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._ignored: dict[str, str] = {}
        self._bytes = 0
        self._files = 0

    @property
    def ignored(self) -> tuple[Ignored, ...]:
        return tuple(Ignored(one_line(path, 300), why) for path, why in self._ignored.items())

    def ignore(self, origin: str, reason: str) -> None:
        self._ignored.setdefault(origin, reason)

    def count(self, size: int, files: int) -> None:
        self._bytes += size
        self._files += files
        self.check_totals()

    def check_totals(self) -> None:
        CLASS_BYTES.check(self._bytes, f"{self.name}, unpacked,")
        CLASS_FILES.check(self._files, self.name)

    def unzip(self, name: str, data: bytes, inside: str = "") -> list[Member]:
        """The files of a zip. `inside` is the zip's own origin, if it lay within the upload."""
        # Counted before the index is parsed, which takes seconds for a million entries.
        CLASS_FILES.check(data.count(b"PK\x01\x02"), name)
        with _zip_errors(name):
            archive = zipfile.ZipFile(io.BytesIO(data))
        members = []
        for entry in archive.filelist:
            path = _checked_path(name, entry)
            prefix = f"{inside}/" if inside else ""
            if path and not self._is_clutter(prefix, path):
                read = partial(_read_entry, archive, entry, f"{name}: {one_line(path)}")
                members.append(Member(path, entry.file_size, read, prefix + path))
        return sorted(members, key=lambda member: member.path)

    def walk(self, folder: Path) -> list[Member]:
        """The files below a folder. Links are listed, but fail when they are read."""
        members = []
        waiting = [(folder, "")]
        seen = 0
        while waiting:
            here, prefix = waiting.pop()
            try:
                with os.scandir(here) as entries:
                    for entry in entries:
                        seen += 1
                        CLASS_FILES.check(seen, str(folder))
                        path = prefix + _tidy(entry.name)
                        if self._is_clutter("", path):
                            continue
                        if entry.is_dir(follow_symlinks=False):
                            waiting.append((Path(entry.path), f"{path}/"))
                        else:
                            size = entry.stat(follow_symlinks=False).st_size
                            read = partial(_read_plain_file, Path(entry.path))
                            members.append(Member(path, size, read, path))
            except OSError as error:
                if not prefix:
                    raise InputError(f"{folder}: {error.strerror}.") from None
                self.ignore(prefix, f"cannot be read: {error.strerror}")
        return sorted(members, key=lambda member: member.path)

    def _is_clutter(self, prefix: str, path: str) -> bool:
        parts = path.split("/")
        for depth, part in enumerate(parts, 1):
            if part.startswith(".") or part.lower() in _CLUTTER or part.endswith(".pyc"):
                self.ignore(prefix + "/".join(parts[:depth]), "left by the system or an editor")
                return True
        return False


def looks_zipped(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def without_wrapper(members: list[Member]) -> list[Member] | None:
    """The members one folder up, if all of them lie in the same folder."""
    tops = {member.path.partition("/")[:2] for member in members}
    if len(tops) != 1 or not tops.pop()[1]:
        return None
    return [member.at(member.path.partition("/")[2]) for member in members]


@contextmanager
def _zip_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError):
        raise InputError(f"{name} is damaged, or is not a zip file. Zip it again.") from None
    except ValueError:
        raise InputError(f"{name} has a damaged index. Zip it again.") from None


def _checked_path(name: str, entry: zipfile.ZipInfo) -> str:
    """The entry's relative path, or nothing if it is a folder."""
    path = entry.filename
    if not entry.flag_bits & 0x800:
        # macOS writes UTF-8 without setting the flag that says so.
        with suppress(UnicodeError):
            path = path.encode("cp437").decode()
    path = path.replace("\\", "/")
    parts = [part for part in path.split("/") if part not in ("", ".")]
    if path.startswith("/") or ".." in parts or re.match(r"[A-Za-z]:/", path):
        problem = "points outside the zip's own folder"
    elif stat.S_ISLNK(entry.external_attr >> 16):
        problem = "is a link. Zip the file itself"
    elif entry.flag_bits & 0x1:
        problem = "needs a password. Zip it without one"
    # The standard library puts no bound on what bzip2 and LZMA unpack at a time.
    elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        problem = "is packed by an unusual method. Zip it with the usual one, Deflate"
    elif len(path) > _LONGEST_PATH or len(parts) > _DEEPEST_PATH:
        problem = "has too long a path"
    else:
        return "" if path.endswith("/") else _tidy("/".join(parts))
    raise InputError(f'{name} is refused: "{one_line(path)}" {problem}.')


def _tidy(path: str) -> str:
    composed = unicodedata.normalize("NFC", path)
    if composed.isprintable():
        return composed
    return "".join(c if c.isprintable() else " " if c.isspace() else "_" for c in composed)


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    # Asking for the declared size bounds the work, even if that size is a lie.
    with _zip_errors(name), archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _read_plain_file(path: Path) -> bytes:
    if path.is_symlink() or not path.is_file():
        raise InputError(f"{one_line(path.name)} is a link or a device, not a plain file.")
    return read_file(path, CLASS_BYTES if path.suffix.lower() == ".zip" else AGENT_BYTES)
