"""Where finished work is kept, so that a run resumes and unchanged games are not played again."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Protocol


class Checkpoints(Protocol):
    """Pieces of data under short keys. Losing any of them costs only time."""

    def load(self, key: str) -> Iterable[bytes]:
        """Every piece added under `key`, in any order."""

    def add(self, key: str, piece: bytes) -> None: ...


class NoCheckpoints:
    def load(self, key: str) -> Iterable[bytes]:
        return ()

    def add(self, key: str, piece: bytes) -> None:
        """Nothing is kept."""


class FolderCheckpoints:
    """A file a piece, named by its hash, so that one cut short by a kill is never believed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, key: str) -> Iterable[bytes]:
        for file in sorted(self._folder.glob(f"{key}.*")):
            if file.suffix[1:] == _hash(piece := file.read_bytes()):
                yield piece

    def add(self, key: str, piece: bytes) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        (self._folder / f"{key}.{_hash(piece)}").write_bytes(piece)


def _hash(piece: bytes) -> str:
    return hashlib.sha256(piece).hexdigest()[:24]
