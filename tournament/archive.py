"""A result as one zip file: JSON, NumPy arrays and the entrants' code. Nothing is pickled."""

import io
import zlib
from dataclasses import dataclass
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import numpy as np
from pydantic import TypeAdapter

from market.code import AgentCode
from market.errors import InputError
from market.sellers import BuiltIn, Seller
from tournament.result import Summary, TournamentResult
from tournament.runner import Games, Note
from tournament.schedules import Schedule

FORMAT = 1

_ARRAYS = {"lineups": "<i4", "numbers": "<i8", "earnings": "<f8", "faults": "<i2"}


@dataclass(frozen=True)
class _StoredSeller:
    name: str
    #: A built-in agent's strategy, or else the paths of the agent's files.
    strategy: str | None
    files: list[str]


@dataclass(frozen=True)
class _Index:
    summary: Summary
    sellers: list[_StoredSeller]
    notes: list[Note]


_INDEX = TypeAdapter(_Index)


def result_to_bytes(result: TournamentResult) -> bytes:
    played, stored = result.played, []
    arrays = played.schedule.lineups, played.schedule.numbers, played.earnings, played.faults
    with ZipFile(buffer := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("format", str(FORMAT))
        for at, seller in enumerate(result.sellers):
            files = seller.files if isinstance(seller, AgentCode) else {}
            strategy = seller.strategy if isinstance(seller, BuiltIn) else None
            stored.append(_StoredSeller(seller.name, strategy, list(files)))
            for path, content in files.items():
                archive.writestr(f"agents/{at}/{path}", content)
        archive.writestr(
            "index.json", _INDEX.dump_json(_Index(result.summary, stored, played.notes))
        )
        for (name, kind), array in zip(_ARRAYS.items(), arrays, strict=True):
            with archive.open(f"{name}.npy", "w") as file:
                np.save(file, array.astype(kind))
    return buffer.getvalue()


def result_from_bytes(data: bytes, name: str = "the stored tournament") -> TournamentResult:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            newer = int(archive.read("format")) > FORMAT
            result = None if newer else _read(archive)
    except (BadZipFile, KeyError, ValueError, EOFError, zlib.error):
        raise InputError(f"{name} is damaged, or is not a tournament's result") from None
    if result is None:
        raise InputError(f"{name} was written by a newer Gridbid; upgrade to open it")
    return result


def _read(archive: ZipFile) -> TournamentResult:
    index = _INDEX.validate_json(archive.read("index.json"))
    sellers: list[Seller] = [
        BuiltIn(one.strategy, None if one.name == one.strategy else one.name)
        if one.strategy
        else AgentCode(one.name, {path: archive.read(f"agents/{at}/{path}") for path in one.files})
        for at, one in enumerate(index.sellers)
    ]
    lineups, numbers, earnings, faults = (
        np.load(io.BytesIO(archive.read(f"{name}.npy"))) for name in _ARRAYS
    )
    schedule = Schedule(lineups.astype(np.int64), numbers)
    games = Games(schedule, earnings, faults.astype(np.int64), index.notes)
    return TournamentResult(index.summary, sellers, games)
