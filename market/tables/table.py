"""A table that has been read, and the numbers in its columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from market.errors import InputError
from market.tables.ambiguity import AmbiguityError
from market.tables.cells import Mark, is_blank, is_number, is_value, to_number
from market.text import one_line

MOST_COLUMNS = 2_000
MARKS: tuple[Mark, ...] = ("point", "comma")
# By delimiter and the sign in a number. Semicolons part cells where the decimal mark is a comma.
_USUAL_MARK: dict[tuple[str | None, str], Mark | None] = {
    (",", ","): "point",
    (";", ","): "comma",
    (";", "."): None,
}
_LARGEST = 1e15
_SAMPLE = 200


@dataclass
class Table:
    """Rows of trimmed text under a header. Every row is as long as the header."""

    name: str
    headers: list[str]
    rows: list[list[str]]
    #: The line, or the row of the sheet, on which each row starts.
    lines: list[int]
    #: Empty for a single column, and None for a workbook.
    delimiter: str | None
    decimal: Mark | None = None
    #: What was assumed or left out, for the user to see.
    notices: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def sample(self, column: int) -> list[str]:
        """Some cells that are not blank, from all along a column."""
        spread = self.rows[:: len(self.rows) // _SAMPLE + 1]
        filled = [row[column] for row in spread if not is_blank(row[column])]
        return filled or [cell for cell in self.cells(column) if not is_blank(cell)][:_SAMPLE]

    def is_numeric(self, column: int) -> bool:
        sample = self.sample(column)
        return bool(sample) and sum(map(is_number, sample)) * 2 >= len(sample)

    def line(self, row: int) -> str:
        return f"{'row' if self.delimiter is None else 'line'} {self.lines[row]}"

    def place(self, row: int) -> str:
        return f"{self.name}, {self.line(row)}"

    def error(self, row: int, column: int, problem: str) -> InputError:
        cell, heading = one_line(self.rows[row][column], 40), self.headers[column]
        subject = f'"{cell}" under "{heading}"' if cell else f'the empty cell under "{heading}"'
        return InputError(f"{self.place(row)}: {subject} {problem}.")

    def numbers(self, column: int) -> list[float | None]:
        """A column's values, with None for a blank. Any other text is an error."""
        cells = self.cells(column)
        mark = self.decimal or self._decimal_mark(column, cells)
        values = [to_number(cell, mark) for cell in cells]
        for row, (cell, value) in enumerate(zip(cells, values, strict=True)):
            if value is None and not is_blank(cell):
                why = f" with a decimal {mark}" if is_number(cell) else ""
                raise self.error(row, column, f"is not a number{why}")
            if value is not None and not abs(value) < _LARGEST:
                raise self.error(row, column, "is too large")
        return values

    def drop_footnotes(self, *, rows_have_names: bool) -> None:
        """Leave out text below a table of numbers. A name on its own may be an unfinished row."""
        first = len(self.rows)
        while first and _is_footnote(self.rows[first - 1], rows_have_names):
            first -= 1
        if 0 < first < len(self.rows):
            note = one_line(" ".join(self.rows[first]), 40)
            self.notices.append(f'Left out the note from {self.line(first)} on: "{note}".')
            del self.rows[first:], self.lines[first:]

    def drop(self, rows: set[int]) -> None:
        self.lines = [line for row, line in enumerate(self.lines) if row not in rows]
        self.rows = [cells for row, cells in enumerate(self.rows) if row not in rows]

    def _decimal_mark(self, column: int, cells: list[str]) -> Mark:
        """Only a number like 1,234 reads both ways; any other with a mark settles the matter."""
        unsure = None
        for row, cell, point, comma in _readings(cells):
            if point is None or comma is None:
                return "point" if comma is None else "comma"
            unsure = unsure or (row, cell, point, comma)
        if unsure is None:
            return "point"
        if self._mark_elsewhere:
            return self._mark_elsewhere
        row, cell, point, comma = unsure
        sign = "," if "," in cell else "."
        mark = _USUAL_MARK.get((self.delimiter, sign), "point" if sign == "." else None)
        value = point if mark == "point" else comma
        # Among numbers like 987, 1.020 is hardly one and a bit.
        whole = [int(cell) for cell in cells if cell.isdecimal() and len(cell) <= 3]
        if mark is None or (whole and min(whole) > 50 * abs(value)):
            raise AmbiguityError(
                f'{self.place(row)}: "{cell}" is {point:g} with a decimal point and {comma:g} '
                "with a decimal comma, and no other number in the file settles it.",
                "decimal",
                MARKS,
            )
        if (self.delimiter, sign) != (",", "."):
            self.notices.append(f'"{cell}" on {self.line(row)} is read as {value:g}.')
        return mark

    @cached_property
    def _mark_elsewhere(self) -> Mark | None:
        marks: set[Mark] = {
            "point" if comma is None else "comma"
            for column in range(len(self.headers))
            if self.is_numeric(column)
            for _, _, point, comma in _readings(self.sample(column))
            if point is None or comma is None
        }
        return marks.pop() if len(marks) == 1 else None


def _is_footnote(row: list[str], rows_have_names: bool) -> bool:
    if not row[0] or row[0][0].isdigit() or any(map(is_value, row)):
        return False
    reads_as_note = row[0][0] in "*©" or ":" in row[0] or row[0].count(" ") >= 3
    return reads_as_note or (len(row) > 1 and not any(row[1:]) and not rows_have_names)


def _readings(cells: list[str]) -> Iterator[tuple[int, str, float | None, float | None]]:
    """The cells whose value depends on the decimal mark, with their value under each."""
    for row, cell in enumerate(cells):
        if "." in cell or "," in cell:
            point, comma = to_number(cell, "point"), to_number(cell, "comma")
            if point != comma:
                yield row, cell, point, comma
