"""A workbook's cells: where each is, and the value that its text stands for."""

import re
from typing import NamedTuple

from market.dutch.workbook.layout import Column, Sheet
from market.errors import InputError
from market.tables.cells import StoredNumber, to_number
from market.text import one_line, words

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


class Cell(NamedTuple):
    sheet: str
    row: int
    #: From 0.
    column: int
    text: str

    def __str__(self) -> str:
        from openpyxl.utils import get_column_letter

        return f"sheet {self.sheet}, cell {get_column_letter(self.column + 1)}{self.row}"

    @property
    def shown(self) -> str:
        return f'"{one_line(self.text, 40)}"'


def plain_name(text: str) -> str:
    """A heading or a choice, whatever its case, spacing and unit."""
    return "".join(words(re.sub(r"[(\[].*", "", text[:200], flags=re.DOTALL)))


def read_value(cell: Cell, sheet: Sheet, column: Column) -> object:
    """What the rules take for a cell that is not blank."""
    if column.content == "text":
        return str(cell.text)
    if column.content in ("choice", "yes or no"):
        choices = sheet.choices(column)
        known = {plain_name(c): c for c in choices} if column.content == "choice" else _YES_OR_NO
        if plain_name(cell.text) not in known:
            raise _mistake(cell, column, f"should be one of {', '.join(choices)}, not {cell.shown}")
        return known[plain_name(cell.text)]
    number = _read_number(cell, column)
    return int(number) if column.content == "whole" and number.is_integer() else number


def _read_number(cell: Cell, column: Column) -> float:
    text = cell.text
    has_sign = column.content in ("percent", "share") and text.endswith("%")
    if has_sign:
        text = text[:-1].strip()
    readings = {to_number(text, "point"), to_number(text, "comma")}
    numbers = sorted(number for number in readings if number is not None)
    if not numbers:
        raise _mistake(cell, column, f"should be a number, not {cell.shown}")
    if len(numbers) > 1:
        cause = f"is text that could mean {numbers[0]:g} or {numbers[1]:g}; store it as a number"
        raise _mistake(cell, column, cause)
    number = numbers[0]
    # A spreadsheet stores 10% as 0.1, and the cell's format does not reach us.
    if column.content == "percent" and isinstance(text, StoredNumber) and 0 < number < 1:
        cause = (
            f"holds {number:g}. For {100 * number:g}%, enter {100 * number:g} in a cell without "
            f"the percent format; for {number:g}%, enter '{number:g}% with the apostrophe"
        )
        raise _mistake(cell, column, cause)
    return number / 100 if has_sign and column.content == "share" else number


def _mistake(cell: Cell, column: Column, cause: str) -> InputError:
    return InputError(f"{cell}: {column.heading} {cause}")
