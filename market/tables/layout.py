"""Finds a table's shape: what separates its cells, and which row is its header."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from statistics import median_high
from typing import NamedTuple

from market.errors import InputError
from market.files import TABLE_CELLS, TABLE_ROWS
from market.tables.cells import is_blank, is_value
from market.tables.headings import unit_of

#: Says whether a cell is a heading that the caller would know.
Known = Callable[[str], bool]

_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 120
_SAMPLE_COLUMNS = 80
_SAMPLE_CHARACTERS = 200_000
_HEADER_WITHIN = 60
_END = "\0"


class Grid(NamedTuple):
    """The rows that are not empty, and the line on which each starts."""

    rows: list[list[str]]
    lines: list[int]
    #: How many empty columns of a sheet are left out before them.
    first_column: int = 0


class Header(NamedTuple):
    row: int
    score: int
    known: int


def find_header(rows: Sequence[Sequence[str]], known: Known) -> Header | None:
    """The row most like a header: words as wide as the table, familiar ones, above values."""
    sample = [[cell for cell in row if cell][:_SAMPLE_COLUMNS] for row in rows[:_SAMPLE_ROWS]]
    if not sample:
        return None
    width = median_high(map(len, sample[len(sample) // 2 :]))
    values = [sum(map(is_value, row)) for row in sample[: _HEADER_WITHIN + 1]]
    best = None
    for place, row in enumerate(sample[:_HEADER_WITHIN]):
        if values[place] + sum(map(is_blank, row)) == len(row):
            continue
        # A table saved with its row numbers has no heading above them.
        wide = len(row) + (not rows[place][0]) >= 0.6 * width
        familiar = sum(map(known, row))
        score = 2 * wide + min(familiar, 4) * (4 if wide else 1) - is_comment(row)
        if values[place] and not familiar:
            score -= 3
        elif not values[place] and any(values[place + 1 : place + 2]):
            score += 3
        if best is None or score > best.score:
            best = Header(place, score, familiar)
    return best if best and best.score > 0 else None


def is_comment(row: Sequence[str]) -> bool:
    """`# A remark` is one; `#DIV/0!` and the id `#123` are not."""
    first = row[0]
    if not first.startswith(("#", "```")):
        return False
    return first.startswith(("# ", "##", "```")) or (" " in first and not any(row[1:]))


def split_text(name: str, text: str, known: Known) -> tuple[Grid, str]:
    """The cells of a text file, and its delimiter: none if it has a single column."""
    if declared := re.match(r'(?i)"?sep=([^\w"\n])"?[,;\t]*(?=\n)', text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _find_delimiter(text[:_SAMPLE_CHARACTERS], known)
    breaks = text.count("\n")
    TABLE_ROWS.check(breaks, name)
    TABLE_CELLS.check(breaks + (text.count(delimiter) if delimiter else 0), name)
    grid = Grid([], [])
    line = 1
    try:
        # The last row is ours. A quotation mark that is never closed would swallow it.
        for row, next_line in _rows(f"{text}\n{_END}", delimiter):
            if any(row):
                grid.rows.append(row)
                grid.lines.append(line)
            line = next_line
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a cell is over {csv.field_size_limit():,} characters long. "
            "Is a quotation mark left open?"
        ) from None
    line = grid.lines.pop()
    if grid.rows.pop() != [_END]:
        raise InputError(f"{name}, line {line}: a quotation mark is never closed.")
    return grid, delimiter


def _rows(text: str, delimiter: str) -> Iterator[tuple[list[str], int]]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))  # StringIO would copy it fourfold
    reader = csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)
    for row in reader:
        yield [cell.strip() for cell in row], reader.line_num + 1


def _find_delimiter(start: str, known: Known) -> str:
    """The one that splits the best header, and then the most rows."""
    best, best_fit = "", (0, 0)
    for delimiter in _DELIMITERS:
        if delimiter not in start:
            continue
        try:
            rows = list(islice((r for r, _ in _rows(start, delimiter) if any(r)), _SAMPLE_ROWS))
        except csv.Error:
            continue
        header = find_header(rows, known)
        if header and len(rows[header.row]) > 1:
            fit = (header.score, sum(len(row) > 1 for row in rows[header.row :]))
            if fit > best_fit:
                best, best_fit = delimiter, fit
    return best or (" " if _is_spaced(start, known) else "")


def _is_spaced(start: str, known: Known) -> bool:
    """Spaces also part words and thousands, so they part cells only under a plain header."""
    rows = [line.split() for line in start.split("\n")[:_SAMPLE_ROWS] if line.strip()]
    if len(rows) < 2 or not 1 < len(rows[0]) <= _SAMPLE_COLUMNS or unit_of(rows[0][-1]):
        return False
    return all(map(known, rows[0])) and all(
        len(row) == len(rows[0]) and is_value(row[-1]) for row in rows[1:]
    )
