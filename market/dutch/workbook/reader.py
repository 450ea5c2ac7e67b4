"""From a workbook to rules. Every mistake is told by its sheet and cell."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from market.dutch.curves import HOURS
from market.dutch.rules import ConflictError, DutchRules, Place
from market.dutch.workbook import layout
from market.dutch.workbook.cells import Cell, plain_name, read_value
from market.dutch.workbook.layout import Column, Sheet
from market.errors import InputError
from market.files import Limit, read_file
from market.tables.cells import is_blank
from market.tables.layout import Grid
from market.tables.workbook import is_workbook, read_sheets
from market.text import listing, one_line

WORKBOOK_BYTES = Limit("GRIDBID_MAX_WORKBOOK_MB", 5, "MB")

_MOST_ROWS = 100
_MOST_MISTAKES = 10
_HEADER_WITHIN = 20
_PASSED_OVER = {"", "note", "notes", "comment", "comments", plain_name(layout.MARKET_SHARE)}


def read_workbook(file: str | Path, data: bytes | None = None) -> DutchRules:
    """Read the workbook at a path, or `data` under that name."""
    name = one_line(str(file), 200)
    data = read_file(Path(file), WORKBOOK_BYTES) if data is None else data
    WORKBOOK_BYTES.check(len(data), name)
    if not is_workbook(data):
        raise InputError(
            f"{name} is not an Excel or OpenDocument workbook. Start from the template."
        )
    grids = read_sheets(name, data)
    try:
        return _Reading(grids).rules()
    except InputError as error:
        raise InputError(f"{name}, {error}") from None


class _Reading:
    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self._grids = grids
        self._data: dict[str, Any] = {}
        #: Where each key of the rules came from, or would have.
        self._cells: dict[Place, tuple[Cell, str]] = {}

    def rules(self) -> DutchRules:
        titles = self._titles()
        for sheet in (layout.SUPPLIERS, layout.BUYERS):
            if sheet.title not in titles:
                found = listing(list(self._grids)) or "none"
                raise InputError(f"sheet {sheet.title}: it is missing. The sheets are {found}")
        if title := titles.get(layout.SETTINGS.title):
            self._read_settings(title)
        for sheet in layout.TABLES:
            if title := titles.get(sheet.title):
                self._data[sheet.key] = rows = list(self._read_table(sheet, title))
                if not rows and sheet in (layout.SUPPLIERS, layout.BUYERS):
                    raise InputError(f"sheet {title}: there is no trader below its headings")
        if title := titles.get(layout.PRICES.title):
            self._read_prices(title)
        try:
            return DutchRules.model_validate(self._data)
        except ValidationError as error:
            # A list whose rows are all wrong is also reported as too short.
            wrong = [details for details in error.errors() if details["type"] != "too_short"]
            raise InputError("; ".join(map(self._explain, wrong[:_MOST_MISTAKES]))) from None

    def _titles(self) -> dict[str, str]:
        """The workbook's title for each of our sheets. Other sheets are the owner's business."""
        sheets = (layout.SETTINGS, *layout.TABLES, layout.PRICES)
        ours = {plain_name(sheet.title): sheet.title for sheet in sheets}
        titles: dict[str, str] = {}
        # The shortest first, so that a copy such as "Buyers (2)" never stands in for the sheet.
        for title in sorted(self._grids, key=len):
            if plain_name(title) in ours:
                titles.setdefault(ours[plain_name(title)], title)
        for title in self._grids:
            near = difflib.get_close_matches(plain_name(title), ours, n=1, cutoff=0.8)
            if near and ours[near[0]] not in titles:
                raise InputError(f"sheet {title}: did you mean to name it {ours[near[0]]}?")
        return titles

    def _rows(self, title: str) -> Iterator[list[Cell]]:
        grid = self._grids[title]
        for line, row in zip(grid.lines, grid.rows, strict=True):
            yield [Cell(title, line, *cell) for cell in enumerate(row, grid.first_column)]

    def _read_settings(self, title: str) -> None:
        sheet, rows = layout.SETTINGS, self._rows(title)
        wanted = layout.SETTINGS_HEADER[:2]
        for header in islice(rows, _HEADER_WITHIN):
            names = [plain_name(cell.text) for cell in header]
            if all(plain_name(heading) in names for heading in wanted):
                break
        else:
            raise _no_header(title, wanted)
        for row in rows:
            label, value = (row[names.index(plain_name(heading))] for heading in wanted)
            if column := _match(label, sheet.columns):
                if (column.key,) in self._cells:
                    raise InputError(f"{label}: {column.heading} is given twice")
                self._take(self._data, (), sheet, column, value)
            elif value.text:
                raise _unknown(label, "setting", sheet.columns)

    def _read_table(self, sheet: Sheet, title: str) -> Iterator[dict[str, Any]]:
        rows = self._rows(title)
        header, columns = _read_header(sheet, title, rows)
        filled = (row for row in rows if not all(is_blank(row[at].text) for at in columns))
        # A column within the table whose heading was deleted must not pass unnoticed.
        unheaded = [at for at in range(min(columns), max(columns)) if not header[at].text]
        for number, row in enumerate(filled):
            if number == _MOST_ROWS:
                raise InputError(f"{row[0]}: a sheet may have at most {_MOST_ROWS} rows")
            if stray := next((row[at] for at in unheaded if row[at].text), None):
                raise InputError(f"{stray}: {stray.shown} has no heading above it")
            self._cells[sheet.key, number] = row[min(columns)], ""
            values: dict[str, Any] = {}
            for at, column in columns.items():
                self._take(values, (sheet.key, number), sheet, column, row[at])
            yield values

    def _read_prices(self, title: str) -> None:
        key, prices = layout.PRICES.key, {}
        rows = list(self._read_table(layout.PRICES, title))
        if not any("price" in row for row in rows):
            return
        for number, row in enumerate(rows):
            if row.get("hour") not in range(HOURS) or row["hour"] in prices:
                cell, _ = self._cells[key, number, "hour"]
                raise InputError(f"{cell}: each hour from 0 to {HOURS - 1} should be given once")
            prices[row["hour"]] = number
            if "price" not in row:
                cell, heading = self._cells[key, number, "price"]
                raise InputError(f"{cell}: {heading} is missing; give every hour's, or none")
        if missing := sorted(set(range(HOURS)) - prices.keys()):
            raise InputError(f"sheet {title}: there is no row for hour {missing[0]}")
        self._data[key] = [rows[prices[hour]]["price"] for hour in range(HOURS)]
        self._cells |= {(key, hour): self._cells[key, at, "price"] for hour, at in prices.items()}

    def _take(
        self, values: dict[str, Any], row: Place, sheet: Sheet, column: Column, cell: Cell
    ) -> None:
        self._cells[*row, column.key] = cell, column.heading
        if cell.text and (column.content == "text" or not is_blank(cell.text)):
            values[column.key] = read_value(cell, sheet, column)

    def _explain(self, details: ErrorDetails) -> str:
        place, cause = details["loc"], details["msg"].removeprefix("Value error, ")
        if isinstance(conflict := details.get("ctx", {}).get("error"), ConflictError):
            place, cause = conflict.place, conflict.cause
        known = self._cells.get(place) or self._cells.get(place[:2])
        if known is None:
            heading = next(c.heading for c in layout.SETTINGS.columns if c.key == place[0])
            return f"sheet {layout.SETTINGS.title}, {heading}: {cause}"
        cell, heading = known
        if details["type"] == "missing":
            return f"{cell}: {heading} is missing"
        if details["type"] == "value_error":
            return f"{cell}: {f'{heading} ' if cause.startswith(('is ', 'should')) else ''}{cause}"
        cause = cause.partition(" ")[2].replace("valid integer", "whole number")
        return f"{cell}: {heading} {cause}, not {cell.shown}"


def _read_header(
    sheet: Sheet, title: str, rows: Iterator[list[Cell]]
) -> tuple[list[Cell], dict[int, Column]]:
    """The header, and each column by its place in a row. `rows` is left just below it."""
    fields = sheet.model.model_fields
    needed = [c for c in sheet.columns if c.key not in fields or fields[c.key].is_required()]
    for row in islice(rows, _HEADER_WITHIN):
        found = {
            at: column for at, cell in enumerate(row) if (column := _match(cell, sheet.columns))
        }
        if len(found) < 2 and not set(found.values()) & set(needed):
            continue
        for at, cell in enumerate(row):
            if at not in found and plain_name(cell.text) not in _PASSED_OVER:
                raise _unknown(cell, "heading", sheet.columns)
            if at in found and found[at] in (found.get(left) for left in found if left < at):
                raise InputError(f"{cell}: {found[at].heading} is given twice")
        for column in needed:
            if column not in found.values():
                raise InputError(f"{_beside(row[-1])}: the heading {column.heading} is missing")
        return row, found
    raise _no_header(title, [column.heading for column in needed])


def _no_header(title: str, headings: Iterable[str]) -> InputError:
    return InputError(f"sheet {title}: a row near the top should read {', '.join(headings)}")


def _match(cell: Cell, columns: Iterable[Column]) -> Column | None:
    name = plain_name(cell.text)
    return next((c for c in columns if name in (plain_name(c.heading), plain_name(c.key))), None)


def _unknown(cell: Cell, what: str, columns: Iterable[Column]) -> InputError:
    headings = {plain_name(column.heading): column.heading for column in columns}
    if near := difflib.get_close_matches(plain_name(cell.text), headings, n=1):
        return InputError(
            f'{cell}: unknown {what} {cell.shown}. Did you mean "{headings[near[0]]}"?'
        )
    known = listing(list(headings.values()), len(headings))
    return InputError(f"{cell}: unknown {what} {cell.shown}. The {what}s are {known}")


def _beside(cell: Cell) -> Cell:
    return cell._replace(column=cell.column + 1, text="")
