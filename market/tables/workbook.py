"""Reads Excel and OpenDocument workbooks, in a child process.

The parser lays each sheet out in full, so a tiny file with a cell in each corner would end
the process that read it.
"""

import io
import json
import zipfile
from pathlib import Path

from market.errors import InputError
from market.files import (
    CHILD_MEMORY,
    CLASS_FILES,
    MB,
    TABLE_BYTES,
    TABLE_CELLS,
    TABLE_ROWS,
    parse_apart,
)
from market.tables.cells import StoredNumber
from market.tables.layout import Grid

_PARSER = Path(__file__).with_name("workbook_child.py")
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SECONDS = 10
_SECONDS_A_MB = 0.3


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(name: str, data: bytes) -> dict[str, Grid]:
    """The visible sheets, by title."""
    size = _unpacked_size(name, data) if data.startswith(_ZIP) else len(data)
    TABLE_BYTES.check(size, f"{name}, unpacked,")
    limits = str(TABLE_CELLS.value), str(TABLE_BYTES.value)
    seconds = _SECONDS + _SECONDS_A_MB * size / MB
    printed, finished = parse_apart(_PARSER, data, *limits, seconds=seconds)
    if not finished:
        raise InputError(
            f"{name} is damaged, or its cells lie so far apart that reading it takes over "
            f"{CHILD_MEMORY // MB:,} MB or {seconds:.0f} seconds. Save the table as CSV."
        )
    sheets = json.loads(printed)
    if sheets == "password":
        raise InputError(f"{name} needs a password. Save it without one.")
    if sheets == "cells":
        raise TABLE_CELLS.refusal(name)
    if sheets == "characters":
        raise TABLE_BYTES.refusal(f"The text in {name}")
    TABLE_ROWS.check(sum(len(rows) for rows, _ in sheets.values()), name)
    return {title: _grid(*sheet) for title, sheet in sheets.items()}


def _grid(numbered: list[tuple[int, list[str | float]]], first_column: int) -> Grid:
    grid = Grid([], [], first_column)
    for number, values in numbered:
        row = [value if isinstance(value, str) else StoredNumber(value) for value in values]
        if any(row):
            grid.rows.append(row)
            grid.lines.append(number)
    return grid


def _unpacked_size(name: str, data: bytes) -> int:
    CLASS_FILES.check(data.count(b"PK\x01\x02"), name)
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, OSError, OverflowError, RuntimeError):
        raise InputError(f"{name} is damaged. Save or download it again.") from None
    if not any(entry.filename.startswith(("xl/", "xl\\", "content.xml")) for entry in entries):
        raise InputError(f"{name} is a zip or a document, not a table. Use a CSV or Excel file.")
    return sum(entry.file_size for entry in entries)
