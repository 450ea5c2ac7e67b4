"""Tells which of several series is the load: among a file's columns, or among its zones."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import fsum
from statistics import fmean

from market.errors import InputError
from market.files import TABLE_CELLS
from market.tables.headings import ACTUAL, ADJUSTED, LOAD, TOTAL, bare, heading_words, unit_of
from market.tables.table import MOST_COLUMNS, Table
from market.text import listing, one_line

Values = list[float | None]

#: Published totals differ from the sum of their zones by rounding and small losses.
_TOLERANCE = 0.005
_USUALLY = 0.9


@dataclass(frozen=True)
class Zones:
    """A table with a row for each zone at each time, turned into a series for each zone."""

    heading: str
    #: The first row of each time.
    first_rows: list[int]
    #: For each zone, its row at each time.
    rows: dict[str, list[int | None]]
    #: False if it takes several columns to tell the rows of one time apart.
    is_plain: bool

    def split(self, values: Values) -> dict[str, Values]:
        return {
            zone: [None if row is None else values[row] for row in rows]
            for zone, rows in self.rows.items()
        }


def find_zones(table: Table, stamps: Sequence[str], labels: Sequence[int]) -> Zones | None:
    """If times repeat, the column of labels that tells their rows apart."""
    count = len(stamps)
    if len(set(stamps)) > count * 0.75:
        return None
    varied = [column for column in labels if len(set(table.sample(column))) > 1]
    options = [[column] for column in varied] + [varied] * (len(varied) > 1)
    best: tuple[int, list[int], list[str]] | None = None
    for columns in options:
        names = _spelt_alike([" / ".join([row[c] for c in columns]) for row in table.rows])
        distinct = len(set(zip(stamps, names, strict=True)))
        recurs = len(set(names)) < count or len(set(stamps)) == 1
        if recurs and distinct >= count * 0.75 and (best is None or distinct > best[0]):
            best = distinct, columns, names
        if best and best[0] >= count * 0.999:
            break
    if best is None:
        return None
    _, columns, names = best
    if len(set(names)) > MOST_COLUMNS:
        raise InputError(f"{table.name} is over the limit of {MOST_COLUMNS:,} zones.")
    # When clocks go back, a zone's second row for a time belongs to a new time.
    seen: Counter[tuple[str, str]] = Counter()
    slots: dict[tuple[str, int], int] = {}
    first_rows: list[int] = []
    places = []
    for row, key in enumerate(zip(stamps, names, strict=True)):
        seen[key] += 1
        places.append(slots.setdefault((key[0], seen[key]), len(slots)))
        if len(slots) > len(first_rows):
            first_rows.append(row)
    TABLE_CELLS.check(len(slots) * len(set(names)), f"{table.name}, with a column for each zone,")
    rows: dict[str, list[int | None]] = {name: [None] * len(slots) for name in dict.fromkeys(names)}
    for row, (name, place) in enumerate(zip(names, places, strict=True)):
        rows[name][place] = row
    heading = " / ".join(table.headers[column] for column in columns)
    return Zones(heading, first_rows, rows, is_plain=len(columns) == 1)


def _spelt_alike(names: list[str]) -> list[str]:
    """`NORTH` and `North` are one zone, under the first spelling."""
    first: dict[str, str] = {}
    spelling = {}
    for name in dict.fromkeys(names):
        tidy = one_line(name, 150)
        spelling[name] = first.setdefault(tidy.casefold(), tidy)
    return [spelling[name] for name in names]


def add_up(series: Sequence[Values]) -> Values:
    """A sum that lacks a part is blank, not small."""
    return [
        None if None in parts else round(fsum(part or 0 for part in parts), 9)
        for parts in zip(*series, strict=True)
    ]


def find_total(series: Mapping[str, Values], tolerance: float = _TOLERANCE) -> str | None:
    """The series that is the sum of all the others."""
    if len(series) < 3:
        return None
    largest = max(series, key=lambda name: fmean(list(filter(None, series[name])) or [0]))
    agree = differ = 0
    for total, parts in zip(series[largest], zip(*series.values(), strict=True), strict=True):
        if total and abs(fsum(filter(None, parts)) - 2 * total) <= tolerance * total:
            agree += 1
        elif None not in parts:
            differ += 1
    return largest if agree and agree >= _USUALLY * (agree + differ) else None


def choose_load(names: list[str], values: Callable[[str], Values]) -> tuple[list[str], str]:
    """Narrow the names down by each rule in turn. Returns those left and, if one, the reason."""
    if len(exact := [name for name in names if bare(name) == "load"]) == 1:
        return exact, "it is headed load"
    named = [name for name in names if LOAD(name)]
    plain = [name for name in named if not ADJUSTED(name)]
    if len(plain) == 1:
        if adjusted := [name for name in named if name not in plain]:
            return plain, (
                "a name that suggests something added or taken away, such as exports or pumping, "
                f"rules out {listing(adjusted)}"
            )
        return plain, "no other name says load or demand"
    left = plain or named or names
    for group in (left, names):
        if len(group) > 2 and (total := find_total({name: values(name) for name in group})):
            return [total], f"it is the sum of the other {len(group) - 1}"
    for says, reason in ((ACTUAL, "actual"), (TOTAL, "total")):
        if len(marked := [name for name in left if says(name)]) == 1:
            return marked, f"its name alone says {reason}"
    if len(left) == 1:
        return left, "no other holds amounts of power"
    if not named and len(in_mw := [name for name in left if unit_of(name)]) == 1:
        return in_mw, "it alone has a unit of power"
    return left, ""


def match_name(wanted: str, names: Sequence[str]) -> list[str]:
    """The names that a user's choice fits best: in full, but for case or unit, or in part."""
    own = heading_words(wanted)
    tests: tuple[Callable[[str], bool], ...] = (
        lambda name: name == wanted,
        lambda name: heading_words(name) == own,
        lambda name: bare(name) == " ".join(own),
        lambda name: bool(own) and set(own) <= set(heading_words(name)),
    )
    return next((found for test in tests if (found := list(filter(test, names)))), [])
