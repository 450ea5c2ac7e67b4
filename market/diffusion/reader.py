"""Reads offer curves: a plain table of points, NYISO's generator bids or OMIE's list of steps."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

from market.errors import InputError
from market.files import Limit
from market.tables import Table, read_table
from market.tables.cells import is_blank
from market.tables.headings import SUMMARY_ROW, bare, heading_words, unit_of
from market.text import listing, one_line

CURVES = Limit("GRIDBID_MAX_CURVES", 10_000, "curves")

_NAMES = {
    "name": "name curve seller generator unit plant company bidder",
    "mw": "mw mwh kw gw quantity qty capacity volume cumulative",
    "price": "price preis prix precio",
}
_KNOWN = {*" ".join(_NAMES.values()).split(), "masked", "unidad", "oferta", "ofertada"}

#: MW and price.
_Pair = tuple[float, float]


@dataclass(frozen=True)
class OfferCurve:
    """Points in order of cumulative MW. Each is the end of a step, with that step's price."""

    name: str
    mw: tuple[float, ...]
    prices: tuple[float, ...]


@dataclass(frozen=True)
class CurveReading:
    curves: tuple[OfferCurve, ...]
    #: What was assumed or left out.
    notices: tuple[str, ...]


def read_curves(
    file: str | Path,
    data: bytes | None = None,
    *,
    by_company: bool = False,
    decimal: str | None = None,
) -> CurveReading:
    """Read a path, or `data` under that name. `by_company` stacks each NYISO bidder's units."""
    table = read_table(
        file, data, known=lambda cell: not _KNOWN.isdisjoint(heading_words(cell)), decimal=decimal
    )
    table.drop_footnotes(rows_have_names=True)
    if _find(table, "dispatch mw1") is not None:
        points = _nyiso(table, by_company)
    else:
        is_omie = _find(table, "tipo oferta") is not None
        points = _omie(table) if is_omie else _plain(table)
        if by_company:
            table.notices.append("The file does not say which company owns each curve.")
    if not points:
        raise InputError(f"{table.name} holds no offers to sell.")
    CURVES.check(len(points), table.name)
    curves = (OfferCurve(name, *zip(*sorted(pairs), strict=True)) for name, pairs in points.items())
    return CurveReading(tuple(curves), tuple(table.notices))


def _plain(table: Table) -> dict[str, list[_Pair]]:
    name, mw, price = (_column(table, role) for role in _NAMES)
    if mw is None or price is None:
        raise InputError(
            f'{table.name} has no column "{"mw" if mw is None else "price"}". It needs name, '
            f"mw (cumulative) and price, and has {listing(table.headers)}."
        )
    if name is None:
        table.notices.append('There is no column "name", so the rows are read as one curve.')
    elif SUMMARY_ROW.fullmatch(last := table.rows[-1][name]) and table.cells(name).count(last) == 1:
        table.notices.append(f'Left out {table.line(-1)}, the summary "{last}".')
        table.drop({len(table.rows) - 1})
    unit = unit_of(table.headers[mw])
    if unit and unit.size != 1:
        table.notices.append(f"Quantities in {unit.label} are turned into MW.")
    names = ["Curve"] * len(table.rows) if name is None else _unified(table, _names(table, name))
    points = defaultdict(list)
    for label, pair in zip(names, _pairs(table, mw, price), strict=True):
        points[label].append((pair[0] * (unit.size if unit else 1), pair[1]))
    for label, pairs in points.items():
        if _are_step_sizes(pairs):
            raise InputError(
                f'{table.name}: the MW of "{label}" do not rise with its prices. Give cumulative '
                "MW, all that is offered up to each price, and not the size of each step."
            )
    return points


def _are_step_sizes(pairs: list[_Pair]) -> bool:
    """Whether the rows are in order of price, and their MW do not follow."""
    if len(pairs) > 2 and len({mw for mw, _ in pairs}) == 1:
        return True
    return all(a[1] <= b[1] for a, b in pairwise(pairs)) and any(
        a[0] > b[0] and a[1] < b[1] for a, b in pairwise(pairs)
    )


def _nyiso(table: Table, by_company: bool) -> dict[str, list[_Pair]]:
    """A row is one generator's curve in one hour, its points side by side."""
    owner = _required(table, "masked bidder id" if by_company else "masked gen id")
    names = _with_times(table, _names(table, owner), ("date time", "market"))
    rows: list[list[_Pair]] = [[] for _ in table.rows]
    number = 1
    while (mw := _find(table, f"dispatch mw{number}")) is not None:
        price = _required(table, f"dispatch $/mw{number}")
        used = [
            n for n, row in enumerate(table.rows) if not all(map(is_blank, (row[mw], row[price])))
        ]
        for row, pair in zip(used, _pairs(table, mw, price, used), strict=True):
            if rows[row] and pair[0] < rows[row][-1][0]:
                raise table.error(row, mw, "is less than the MW before it")
            rows[row].append(pair)
        number += 1
    if empty := [table.line(row) for row, pairs in enumerate(rows) if not pairs]:
        others = f" and {len(empty) - 1:,} more" * (len(empty) > 1)
        table.notices.append(f"Left out {empty[0]}{others}, where a generator has no curve.")
    units = defaultdict(list)
    for name, pairs in zip(names, rows, strict=True):
        if pairs:
            units[name].append(pairs)
    if not by_company:
        if twice := [name for name, curves in units.items() if len(curves) > 1]:
            raise InputError(f"{table.name} has more than one row for {listing(twice)}.")
        return {name: curves[0] for name, curves in units.items()}
    return {name: _stack(_steps(curves)) for name, curves in units.items()}


def _omie(table: Table) -> dict[str, list[_Pair]]:
    """A row is one step, to buy (C) or to sell (V), as offered (O) or again as matched (C)."""
    side, status = _required(table, "tipo oferta"), _required(table, "ofertada")
    table.drop({n for n, row in enumerate(table.rows) if (row[side] + row[status]).upper() != "VO"})
    table.notices.append(
        f"The {len(table.rows):,} steps offered for sale are stacked by price, which keeps the "
        "file's unit. Bids to buy and the rows that repeat a step as matched are left out."
    )
    unit = _find(table, "unidad")
    named = unit is not None and any(table.cells(unit))
    names = _names(table, unit) if unit is not None and named else ["All sellers"] * len(table.rows)
    pairs = _pairs(table, _required(table, "energia"), _required(table, "precio"))
    steps = defaultdict(list)
    for name, pair in zip(_with_times(table, names, ("fecha", "hora")), pairs, strict=True):
        steps[name].append(pair)
    return {name: _stack(own) for name, own in steps.items()}


def _steps(curves: list[list[_Pair]]) -> Iterator[_Pair]:
    for pairs in curves:
        for (start, _), (end, price) in pairwise([(0.0, 0.0), *pairs]):
            yield end - start, price


def _stack(steps: Iterable[_Pair]) -> list[_Pair]:
    sizes, prices = zip(*sorted(steps, key=lambda step: step[::-1]), strict=True)
    return sorted({(round(mw, 6), p) for mw, p in zip(accumulate(sizes), prices, strict=True)})


def _pairs(table: Table, mw: int, price: int, rows: Iterable[int] | None = None) -> list[_Pair]:
    quantities, prices = table.numbers(mw), table.numbers(price)
    pairs = []
    for row in range(len(table.rows)) if rows is None else rows:
        quantity, asked = quantities[row], prices[row]
        if quantity is None or asked is None:
            raise table.error(row, mw if quantity is None else price, "needs a number")
        if quantity < 0:
            raise table.error(row, mw, "is negative")
        pairs.append((quantity, asked))
    return pairs


def _names(table: Table, column: int) -> list[str]:
    names = [one_line(cell) for cell in table.cells(column)]
    if "" in names:
        raise table.error(names.index(""), column, "needs a name")
    return names


def _unified(table: Table, names: list[str]) -> list[str]:
    """`North`, `NORTH` and `North.` are one curve, under its first spelling."""
    first: dict[str, str] = {}
    usual = {
        name: first.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        for name in dict.fromkeys(names)
    }
    if others := [name for name in usual if usual[name] != name]:
        table.notices.append(f"Read as other spellings of earlier names: {listing(others)}.")
    return [usual[name] for name in names]


def _with_times(table: Table, names: list[str], headings: tuple[str, ...]) -> list[str]:
    """Keeps a file's hours and markets apart, where it has several."""
    for column in (_find(table, heading) for heading in headings):
        if column is not None and len(set(cells := table.cells(column))) > 1:
            names = [f"{n} {one_line(cell, 20)}" for n, cell in zip(names, cells, strict=True)]
    return names


def _find(table: Table, start: str) -> int | None:
    """The first column whose heading starts with the same words."""
    wanted = _spelled(start)
    for column, heading in enumerate(table.headers):
        if _spelled(heading)[: len(wanted)] == wanted:
            return column
    return None


def _spelled(heading: str) -> tuple[str, ...]:
    return heading_words(re.sub(r"(?<=\D)(?=\d)", " ", heading.replace("$", " dollars ")))


def _required(table: Table, start: str) -> int:
    if (column := _find(table, start)) is None:
        raise InputError(f'{table.name} has the form of an operator\'s file, but no "{start}".')
    return column


def _column(table: Table, role: str) -> int | None:
    roles = [_role(heading) for heading in table.headers]
    found = [column for column, own in enumerate(roles) if own == role]
    found = [column for column in found if bare(table.headers[column]) == role] or found
    if len(found) > 1:
        options = listing([table.headers[column] for column in found])
        raise InputError(f'{table.name}: "{role}" could be any of {options}. Keep one.')
    return found[0] if found else None


def _role(heading: str) -> str | None:
    """`Unit price ($/MWh)` is a price, and `Unit capacity` a quantity."""
    own = set(heading_words(heading))
    return next((role for role in reversed(_NAMES) if own & set(_NAMES[role].split())), None)
