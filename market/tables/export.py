"""Writes CSV and Excel files in which users' text can never become a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime

Rows = Iterable[Iterable[object]]

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_lines(rows: Rows, *, bom: bool = True, quote_all: bool = False) -> Iterator[bytes]:
    """A CSV file in UTF-8, a row at a time. The byte-order mark is what tells Excel so.

    Text that a spreadsheet would run gets a leading apostrophe. Pass numbers as numbers: they
    are written as they are, minus sign and all.
    """
    line = io.StringIO()
    writer = csv.writer(line, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    if bom:
        line.write("\ufeff")
    for row in rows:
        writer.writerow([_csv_cell(value) for value in row])
        yield line.getvalue().encode(errors="replace")
        line.seek(0)
        line.truncate()


def to_csv(rows: Rows, *, bom: bool = True, quote_all: bool = False) -> bytes:
    return b"".join(csv_lines(rows, bom=bom, quote_all=quote_all))


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet for each title. Text is stored as text, unchanged; times in UTC."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        legal = re.sub(r"[\[\]:*?/\\']", " ", _NOT_IN_XML.sub("", title))
        sheet = workbook.create_sheet(legal[:31].strip() or "Sheet")
        sheet.freeze_panes = "A2"
        for row in rows:
            cells = [_excel_value(value) for value in row]
            for place, value in enumerate(cells):
                if isinstance(value, str):
                    cells[place] = cell = WriteOnlyCell(sheet, value)
                    cell.data_type = "s"
            sheet.append(cells)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _plain(value: object) -> object:
    """A number, a time, None or text."""
    if hasattr(value, "tolist"):  # NumPy
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | datetime) or hasattr(value, "as_integer_ratio"):
        return value
    return str(value)


def _csv_cell(value: object) -> object:
    value = _plain(value)
    if not isinstance(value, str):
        return value
    # Where the list separator is a semicolon, Excel starts a new cell at each one.
    text = re.sub(r"([;\t\n])(?=[ \"]{0,20}[=+\-@])", r"\1'", value.replace("\0", ""))
    return f"'{text}" if _FORMULA.match(text) else text


def _excel_value(value: object) -> object:
    value = _plain(value)
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC).replace(tzinfo=None)
    return _NOT_IN_XML.sub("", value) if isinstance(value, str) else value
