"""Writes rules as a workbook to fill in. As in the paper, the cells for input are blue."""

import io
from collections.abc import Sequence
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from market.dutch.curves import HOURS
from market.dutch.rules import DutchRules
from market.dutch.workbook import layout
from market.dutch.workbook.layout import Column, Sheet
from market.rules import MAX_SELLERS

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_SPARE_ROWS = 10
_INPUT_FILL, _HEADER_FILL = "DDEBF7", "10263B"


def write_workbook(rules: DutchRules) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    _write_settings(workbook.create_sheet(layout.SETTINGS.title), rules)
    # What is left blank keeps following the sheet of settings, but every trader shows its zone.
    listed = [*(rules.suppliers or [None] * rules.sellers), *(rules.customers or ())]
    traders = []
    for seat, trader in enumerate(rules.traders):
        own = listed[seat] if seat < len(listed) else None
        following = ("auctions", "interval", "minimum")
        traders.append(trader.model_dump() | {key: getattr(own, key, None) for key in following})
    prices = rules.historic or (None,) * HOURS
    tables: dict[Sheet, list[dict[str, Any]]] = {
        layout.SUPPLIERS: traders[: rules.sellers],
        layout.BUYERS: traders[rules.sellers :],
        layout.LINES: [line.model_dump() for line in rules.grid],
        layout.OUTAGES: [outage.model_dump() for outage in rules.outages or ()],
        layout.PRICES: [{"hour": hour, "price": price} for hour, price in enumerate(prices)],
    }
    for sheet, rows in tables.items():
        _write_table(workbook.create_sheet(sheet.title), sheet, rows)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def _write_settings(page: "Worksheet", rules: DutchRules) -> None:
    sheet = layout.SETTINGS
    _write_header(page, layout.SETTINGS_HEADER)
    for row, column in enumerate(sheet.columns, 2):
        page.cell(row, 1, column.heading)
        _write_input(page, row, 2, column, getattr(rules, column.key))
        page.cell(row, 3, sheet.meaning(column))
        _guide(page, f"B{row}", sheet, column)
    for letter, width in zip("ABC", (22, 16, 70), strict=True):
        page.column_dimensions[letter].width = width


def _write_table(page: "Worksheet", sheet: Sheet, rows: Sequence[dict[str, Any]]) -> None:
    has_shares = sheet in (layout.SUPPLIERS, layout.BUYERS)
    _write_header(page, [c.heading for c in sheet.columns] + [layout.MARKET_SHARE] * has_shares)
    spare = 0 if sheet is layout.PRICES else _SPARE_ROWS
    last = MAX_SELLERS + 1
    for row, values in enumerate([*rows, *[{}] * spare][:MAX_SELLERS], 2):
        for at, column in enumerate(sheet.columns, 1):
            _write_input(page, row, at, column, values.get(column.key))
        if has_shares:
            formula = f'=IF(B{row}="","",B{row}/SUM(B$2:B${last}))'
            page.cell(row, len(sheet.columns) + 1, formula).number_format = "0%"
    for letter, column in zip(ascii_uppercase, sheet.columns, strict=False):
        _guide(page, f"{letter}2:{letter}{last}", sheet, column)
        page.column_dimensions[letter].width = 19 if column.content == "choice" else 14


def _write_header(page: "Worksheet", headings: Sequence[str]) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    for at, heading in enumerate(headings, 1):
        cell = page.cell(1, at, heading)
        cell.font = Font(bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", _HEADER_FILL)
        cell.alignment = Alignment(wrap_text=True, vertical="center")
    page.row_dimensions[1].height = 48
    page.freeze_panes = "B2"


def _write_input(page: "Worksheet", row: int, at: int, column: Column, value: Any) -> None:
    from openpyxl.styles import PatternFill

    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif column.content == "percent" and value and value < 1:
        value = f"{value}%"
    cell = page.cell(row, at, value)
    if isinstance(value, str):
        # A name is never a formula.
        cell.data_type = "s"
    cell.fill = PatternFill("solid", _INPUT_FILL)


def _guide(page: "Worksheet", cells: str, sheet: Sheet, column: Column) -> None:
    """A list to choose from, where there is one, and a hint when the cell is selected."""
    from openpyxl.worksheet.datavalidation import DataValidation

    guide = DataValidation(allow_blank=True, showInputMessage=True, prompt=sheet.meaning(column))
    if column.content in ("choice", "yes or no"):
        guide.type, guide.showErrorMessage = "list", True
        guide.formula1 = f'"{",".join(sheet.choices(column))}"'
    page.add_data_validation(guide)
    guide.add(cells)
