"""The one table reader: CSV, TSV or a workbook, as people and operators really save them."""

import re
from pathlib import Path

from market.errors import InputError
from market.files import TABLE_BYTES, TABLE_CELLS, read_file
from market.tables.cells import is_number
from market.tables.layout import Grid, Known, find_header, is_comment, split_text
from market.tables.table import MARKS, MOST_COLUMNS, Table
from market.tables.workbook import is_workbook, read_sheets
from market.text import decode, listing, one_line

_UNIT = re.compile(r"(?i)[(\[]?(?:[kmg]wh?|[^\s/]{1,5} ?/ ?[kmg]wh?|[$€£%h])[)\]]?")


def read_table(
    file: str | Path,
    data: bytes | None = None,
    *,
    known: Known = lambda heading: False,
    decimal: str | None = None,
) -> Table:
    """Read the file at a path, or `data` under that name. The content decides the format.

    `known` says which headings the caller expects, which helps to tell the header from titles.
    """
    name = one_line(str(file), 200)
    mark = next((mark for mark in MARKS if mark == decimal), None)
    if decimal and not mark:
        raise InputError(f'The decimal mark is "point" or "comma", not "{one_line(decimal)}".')
    data = read_file(Path(file), TABLE_BYTES) if data is None else data
    TABLE_BYTES.check(len(data), name)
    notices: list[str] = []
    delimiter = None
    if is_workbook(data):
        grid = _choose_sheet(read_sheets(name, data), known, notices)
    else:
        text, guessed = decode(name, data)
        if re.match(r'\s{0,99}(<[!?a-zA-Z]|%PDF|\{\s*"|\[\s*\{)', text):
            raise InputError(f"{name} is a web page, XML, JSON or PDF. Use a CSV or Excel file.")
        if guessed:
            notices.append(f"The file does not say its encoding, and is read as {guessed}.")
        grid, delimiter = split_text(name, text, known)
        # A lone column is quoted only to protect its commas from being delimiters.
        delimiter = delimiter or ("," if re.search(r'"\d+,\d', text) else "")
    table = Table(name, [], grid.rows, grid.lines, delimiter, mark, notices)
    _take_header(table, known)
    _square(table)
    return table


def _choose_sheet(sheets: dict[str, Grid], known: Known, notices: list[str]) -> Grid:
    def fit(title: str) -> tuple[bool, bool, int]:
        rows = sheets[title].rows
        header = find_header(rows, known)
        if not header:
            return False, False, 0
        return header.row + 1 < len(rows), header.known > 0, header.score

    titles = [title for title, grid in sheets.items() if grid.rows]
    if not titles:
        return Grid([], [])
    chosen = max(titles, key=fit)
    if others := [title for title in titles if title != chosen]:
        notices.append(f"The sheet {listing([chosen])} is read, and not {listing(others)}.")
    return sheets[chosen]


def _take_header(table: Table, known: Known) -> None:
    if not table.rows:
        raise InputError(f"{table.name} is empty.")
    for row in table.rows:
        # Excel pads rows out to the last column that was ever formatted.
        if any(row[MOST_COLUMNS:]):
            raise InputError(f"{table.name} is over the limit of {MOST_COLUMNS:,} columns.")
        del row[MOST_COLUMNS:]
    header = find_header(table.rows, known)
    if header is None or re.fullmatch(r"[\d.,;\t -]+", "".join(table.rows[header.row])):
        if not _is_list_of_numbers(table.rows):
            raise InputError(f"{table.name} has no header: a row that names its columns.")
        table.notices.append("The file has no header, so its first line is a value.")
        headings, start = [""] * len(table.rows[0]), 0
    else:
        headings, start = table.rows[header.row], header.row + 1
    repeats = {n for n, row in enumerate(table.rows) if row == headings or is_comment(row)}
    below = table.rows[start] if start < len(table.rows) else []
    if _holds_units(below):
        units = [cell.strip("-") for cell in below] + [""] * len(headings)
        headings = [f"{heading} {unit}" for heading, unit in zip(headings, units, strict=False)]
        start += 1
    table.drop(repeats.union(range(start)))
    if not table.rows:
        raise InputError(f"{table.name} has no rows below its header.")
    seen: set[str] = set()
    for number, heading in enumerate(headings, 1):
        text = one_line(heading, 150) or f"column {number}"
        table.headers.append(f"{text} (column {number})" if text.casefold() in seen else text)
        seen.add(text.casefold())


def _is_list_of_numbers(rows: list[list[str]]) -> bool:
    """Only these need no header. `1,470` above `2,480` is two columns, the first a count."""
    starts = ["".join(row).partition(",") for row in rows[:24]]
    counts = [[(str(n), ",") for n in range(first, first + len(starts))] for first in (0, 1)]
    counted = [start[:2] for start in starts] in counts
    return sum(map(bool, rows[0])) == 1 and is_number("".join(rows[0])) and not counted


def _holds_units(row: list[str]) -> bool:
    """Under a header, a dash stands for no unit; dashes all along are missing values."""
    named = [cell for cell in row if cell not in ("", "-")]
    return all(map(_UNIT.fullmatch, named)) and bool(named or (row and not row[0]))


def _square(table: Table) -> None:
    width = len(table.headers)
    TABLE_CELLS.check(width * len(table.rows), table.name)
    for number, row in enumerate(table.rows):
        if len(row) == width:
            continue
        if any(row[width:]):
            raise InputError(
                f"{table.place(number)} has {len(row)} cells, but the header has {width}. "
                f"Put quotation marks around any cell that holds {table.delimiter!r}."
            )
        row[:] = row[:width] + [""] * (width - len(row))
