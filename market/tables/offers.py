"""Reads a list of offers to sell, and perhaps bids to buy, for one clearing."""

import math
from dataclasses import dataclass
from pathlib import Path

from market.errors import InputError
from market.tables.cells import is_blank
from market.tables.headings import SUM_ROW, bare, heading_words, unit_of
from market.tables.reader import read_table
from market.tables.table import Table
from market.text import listing, one_line

# The first name of each is Gridbid's own; any of the others serves if it alone is there.
_NAMES = {
    "seller": "seller name generator unit plant company participant bidder trader anbieter unidad",
    "mw": "mw mwh kw kwh gw gwh quantity qty capacity volume energy menge leistung energia",
    "price": "price preis prix precio",
    "side": "side direction tipo",
    "status": "ofertada",
}
_SIDES = {
    **dict.fromkeys(("sell", "s", "seller", "supply", "offer", "ask", "v", "venta"), "sell"),
    **dict.fromkeys(("buy", "b", "buyer", "demand", "bid", "c", "compra"), "buy"),
}


@dataclass(frozen=True)
class OfferList:
    """Offers in the file's order. A seller may have several."""

    sellers: tuple[str, ...]
    mw: tuple[float, ...]
    prices: tuple[float, ...]
    #: "sell" or "buy" for each, or None if the file has no side column.
    sides: tuple[str, ...] | None
    notices: tuple[str, ...]


def read_offers(
    file: str | Path,
    data: bytes | None = None,
    *,
    decimal: str | None = None,
    matched: bool = False,
) -> OfferList:
    """Read the columns seller, mw, price and perhaps side, from a path or from `data`.

    Of an exchange's file, read the steps as offered, or else those that it `matched`.
    """
    known = " ".join(_NAMES.values()).split()
    table = read_table(
        file, data, known=lambda cell: any(w in known for w in heading_words(cell)), decimal=decimal
    )
    table.drop_footnotes(rows_have_names=True)
    seller, mw, price = (_required(table, role) for role in ("seller", "mw", "price"))
    side = _column(table, "side")
    _drop_summary(table, seller, mw, price)
    _choose_steps(table, matched)
    unit = unit_of(table.headers[mw])
    if unit and unit.label != "MW":
        hour = ", for a period of one hour" if unit.is_energy else ""
        table.notices.append(f"Quantities in {unit.label} are turned into MW{hour}.")
    quantities = _filled(table, mw, unit.size if unit else 1)
    for row, quantity in enumerate(quantities):
        if quantity < 0:
            raise table.error(row, mw, "is negative")
    return OfferList(
        sellers=_sellers(table, seller),
        mw=quantities,
        prices=_filled(table, price, _price_factor(table, table.headers[price])),
        sides=None if side is None else _sides(table, side),
        notices=tuple(table.notices),
    )


def _column(table: Table, role: str) -> int | None:
    names = set(_NAMES[role].split())
    headers = dict(enumerate(table.headers))
    if role != "price":
        prices = set(_NAMES["price"].split())
        headers = {c: text for c, text in headers.items() if prices.isdisjoint(heading_words(text))}
    for found in (
        [c for c, text in headers.items() if bare(text) == role],
        [c for c, text in headers.items() if bare(text) in names],
        [c for c, text in headers.items() if names.intersection(heading_words(text)[:2])],
    ):
        if len(found) > 1:
            options = listing([headers[column] for column in found])
            raise InputError(f'{table.name}: "{role}" could be any of {options}. Keep one.')
        if found:
            return found[0]
    return None


def _required(table: Table, role: str) -> int:
    column = _column(table, role)
    if column is None:
        raise InputError(
            f'{table.name} has no column "{role}". It needs seller, mw and price, '
            f"and has {listing(table.headers)}."
        )
    return column


def _drop_summary(table: Table, seller: int, mw: int, price: int) -> None:
    last = table.rows[-1]
    if len(table.rows) > 1 and SUM_ROW.fullmatch(last[seller]):
        # Total is also the name of a seller.
        *others, own = (value or 0 for value in table.numbers(mw))
        if is_blank(last[price]) or (len(others) > 1 and math.isclose(own, sum(others))):
            table.notices.append(f'Left out {table.line(-1)}, the summary "{last[seller]}".')
            table.drop({len(table.rows) - 1})


def _choose_steps(table: Table, matched: bool) -> None:
    """The Iberian exchange lists each step as offered (O), and again if it was matched (C)."""
    status = _column(table, "status")
    marks = [] if status is None else [cell.upper() for cell in table.cells(status)]
    if matched and set(marks) not in ({"C"}, {"O", "C"}):
        raise InputError(f"{table.name} marks no steps as matched (C), so leave out --matched.")
    if set(marks) == {"O", "C"}:
        others = {row for row, mark in enumerate(marks) if (mark == "C") != matched}
        kind = "list a step as offered" if matched else "repeat a step as matched (see --matched)"
        table.notices.append(f"Left out {len(others):,} rows that {kind}.")
        table.drop(others)


def _filled(table: Table, column: int, factor: float) -> tuple[float, ...]:
    values = table.numbers(column)
    if None in values:
        raise table.error(values.index(None), column, "needs a number")
    return tuple(round((value or 0) * factor, 9) for value in values)


def _price_factor(table: Table, heading: str) -> float:
    own = heading_words(heading)
    if "kwh" not in own:
        return 1
    factor = 10 if "¢" in heading or {"c", "ct", "cent", "cents", "p"}.intersection(own) else 1000
    table.notices.append(f'"{heading}" is multiplied by {factor:,} to give a price a MWh.')
    return factor


def _sellers(table: Table, column: int) -> tuple[str, ...]:
    names = [one_line(cell) for cell in table.cells(column)]
    if not any(names):
        table.notices.append("No offer has a name, so each is called after its line.")
        return tuple(f"line {line}" for line in table.lines)
    if "" in names:
        raise table.error(names.index(""), column, "needs a name")
    return tuple(names)


def _sides(table: Table, column: int) -> tuple[str, ...]:
    cells = [cell.lower() for cell in table.cells(column)]
    for row, cell in enumerate(cells):
        if cell not in _SIDES:
            raise table.error(row, column, "must be sell or buy")
    return tuple(_SIDES[cell] for cell in cells)
