"""Sorts a load file's columns into times, labels and amounts."""

import re

from market.tables.cells import is_time
from market.tables.headings import (
    FORECAST,
    LOAD,
    NOT_POWER,
    PLACE,
    SUMMARY_ROW,
    TIME,
    Unit,
    bare,
    is_other_quantity,
    unit_of,
)
from market.tables.series import find_zones
from market.tables.table import Table
from market.tables.times import from_serial

_MOST_LABELS = 12
_MOST_TIMES = 8
_HOUR = re.compile(r"(hour|he|hr|stunde|heure|hora)( ?(ending|end|beginning|of day))?")


class LoadColumns:
    """What each column of a load file is, going by its heading and a sample of its cells."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.numeric: list[str] = []
        #: Columns that are headed as load but hold no numbers.
        self.unreadable: list[str] = []
        self._times: list[int] = []
        self._labels: list[int] = []
        _drop_summaries(table)
        for column in range(len(table.headers)):
            self._sort(column)
        self.forecasts = [name for name in self.numeric if FORECAST(name)]
        self.amounts = [name for name in self.numeric if self._may_be_load(name)]
        self.stamps = self._stamps()
        hour = next((c for c in self._times if _HOUR.fullmatch(bare(table.headers[c]))), None)
        self.hours = None if hour is None else table.cells(hour)
        labels = self._labels[:_MOST_LABELS]
        self.zones = find_zones(table, self.stamps, labels) if self.stamps else None
        for column in labels if not self.stamps else ():
            if PLACE(table.headers[column]) and len(set(table.sample(column))) > 1:
                table.notices.append("The file has zones but no times, so each row is a period.")

    @property
    def has_dates(self) -> bool:
        """Whether rows have times, and not just a count such as a period's number."""
        return any(not stamp.isdecimal() or len(stamp) > 5 for stamp in self.stamps[:3])

    @property
    def unit(self) -> Unit | None:
        """The unit, if a column of its own gives the same one for every row."""
        for column in self._labels:
            texts = set(self.table.sample(column))
            if len(texts) == 1 and len(text := texts.pop()) <= 3 and (unit := unit_of(text)):
                return unit
        return None

    def _sort(self, column: int) -> None:
        heading, sample = self.table.headers[column], self.table.sample(column)
        names_power = LOAD(heading) or FORECAST(heading) or unit_of(heading)
        if bare(heading) in ("load", "forecast"):
            self.numeric.append(heading)
        elif sum(map(is_time, sample)) * 2 > len(sample):
            self._times.append(column)
        elif not self.table.is_numeric(column):
            if LOAD(heading) and not PLACE(heading) and all(re.search(r"\d", c) for c in sample):
                self.unreadable.append(heading)
            elif sample:
                # Text can be part of a time too, as EST is beside a stamp.
                is_clock = TIME(heading) and not re.search(r"type|kind", heading.lower())
                (self._times if is_clock else self._labels).append(column)
        elif TIME(heading) and not names_power:
            self._times.append(column)
        elif not names_power and _is_identifier(heading, sample):
            self._labels.append(column)
        else:
            self.numeric.append(heading)

    def _may_be_load(self, name: str) -> bool:
        if FORECAST(name) or is_other_quantity(name):
            return False
        if NOT_POWER(name) and not (LOAD(name) or unit_of(name)):
            return False
        # A table saved with its row numbers has no heading above them.
        return not (name == "column 1" and len(self.numeric) > 1)

    def _stamps(self) -> list[str]:
        """Each row's time columns, joined."""
        parts = []
        for column in self._times[:_MOST_TIMES]:
            cells = self.table.cells(column)
            is_serial = all(from_serial(cell) != cell for cell in self.table.sample(column))
            parts.append(list(map(from_serial, cells)) if is_serial else cells)
        return list(map(" ".join, zip(*parts, strict=True)))


def _is_identifier(heading: str, sample: list[str]) -> bool:
    """`Zone` over repeating whole numbers is a label; `Zone A` is that zone's load."""
    last = bare(heading).rpartition(" ")[2]
    named = PLACE(last) or last in ("id", "ptid", "code")
    return named and all(map(str.isdecimal, sample)) and len(set(sample)) * 2 <= len(sample)


def _drop_summaries(table: Table) -> None:
    """A closing row of totals or means is no period. A zone called Total has many rows."""

    def label(row: int) -> str | None:
        cells = table.rows[row]
        return (
            None if any(map(is_time, cells)) else next(filter(SUMMARY_ROW.fullmatch, cells), None)
        )

    first = len(table.rows)
    while first > 1 and label(first - 1):
        first -= 1
    if first < len(table.rows) and not any(label(first) in row for row in table.rows[:first]):
        table.notices.append(f'Left out the summary "{label(first)}" from {table.line(first)} on.')
        table.drop(set(range(first, len(table.rows))))
