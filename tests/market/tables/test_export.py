import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import numpy as np
import pytest
from openpyxl import load_workbook

from market.tables import csv_lines, to_csv, to_xlsx

FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)", "\t=1", " =1", "\r=1"]


def parsed(data, delimiter=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


@pytest.mark.parametrize("text", [*FORMULAS, "x;=1+1", 'x;"=1"'])
@pytest.mark.parametrize("delimiter", ",;")
def test_no_csv_cell_starts_a_formula(text, delimiter):
    cells = [cell for row in parsed(to_csv([[text]]), delimiter) for cell in row]
    assert not any(cell.strip().startswith(("=", "+", "-", "@")) for cell in cells)


def test_csv_keeps_numbers_and_ordinary_text():
    row = [-2.5, np.int64(-3), Decimal("-1.10"), None, float("nan"), 'Zoë "Z", Jr-2']
    assert parsed(to_csv([row])) == [["-2.5", "-3", "-1.10", "", "", 'Zoë "Z", Jr-2']]


def test_csv_streams_with_one_byte_order_mark():
    assert list(csv_lines(iter([["a"], ["b"]]))) == [b"\xef\xbb\xbfa\r\n", b"b\r\n"]


def test_excel_stores_text_as_text_and_numbers_as_numbers():
    noon = datetime(2025, 1, 2, 12, tzinfo=UTC)
    rows = [["=1+1", "#N/A", "007", "a\x00b"], [np.float32(-2.5), noon, None, 3]]
    workbook = load_workbook(io.BytesIO(to_xlsx({"a/b: " + "c" * 40: rows})))
    texts, values = workbook.active.rows
    assert [cell.value for cell in texts] == ["=1+1", "#N/A", "007", "ab"]
    assert {cell.data_type for cell in texts} == {"s"}
    assert [cell.value for cell in values] == [-2.5, noon.replace(tzinfo=None), None, 3]
