import io
import pickle
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from market.errors import InputError
from market.tables import AmbiguityError, read_load, read_offers, read_table, to_xlsx
from tests.market.intake.zips import zipped

CLEAN = "hour,load\n1,1470.5\n2,480\n"
AS_SAVED = {
    "semicolons": "hour;load\n1;1470,5\n2;480\n",
    "tabs": "hour\tload\n1\t1470.5\n2\t480",
    "bars": "hour|load\n1|1470.5\n2|480",
    "spaces": "hour load\n1   1470.5\n2    480",
    "declared": "sep=;\nhour;load\n1;1470,5\n2;480\n",
    "thousands commas": 'hour, load\n1, "1,470.5"\n2, 480\n',
    "thousands points": "hour;load\n1;1.470,5\n2;480\n",
    "thousands spaces": "hour;load\n1;1\u202f470,5\n2;480\n",
    "thousands apostrophes": "hour;load\n1;1'470.5\n2;480\n",
    "one column": "load\n1470,5\n480\n",
    "no header": "1470.5\n480\n",
    "titles": "Load report, hourly\nYear,2024\nSource,operator\n\n" + CLEAN,
    "titles with commas": "Load, by hour\nNorth, East\nhour;load\n1;1470,5\n2;480,0\n",
    "blank rows": "\n,\nhour,load\n\n1,1470.5\n , \n2,480\n\n",
    "case and units": " HOUR , Load (MW) \n1,1470.5\n2,480\n",
    "units in cells": "hour,load\n1,1470.5 MW\n2,480MW\n",
    "row of units": "hour,load\n-,GW\n1,1.4705\n2,0.48\n",
    "column of units": "hour,load,unit\n1,1470500,kW\n2,480000,kW\n",
    "footnote": CLEAN + "Source: the operator\n",
    "total": CLEAN + "Total,1950.5\n",
    "comments": "# hour,load\n1,1.4705e3\n# a gap, here\n2,480\n",
    "header repeated": "hour,load\n1,1470.5\n\ufeffhour,load\n2,480\n",
    "row numbers": ",value\n0,1470.5\n1,480\n",
    "trailing commas": "hour,load\n1,1470.5,,\n2,480,\n",
    "full-width digits": "hour,load\n1,\uff11470\uff0e5\n2,480\n",
}


def load(text, **options):
    return read_load("f.csv", text.encode(), **options).load


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(form):
    assert load(AS_SAVED[form]) == (1470.5, 480)


def test_the_content_decides_the_format_and_not_the_name():
    assert read_load("f.xls", AS_SAVED["tabs"].encode("utf-16")).load == (1470.5, 480)
    assert read_load("f.csv", to_xlsx({"a": [["load"], [470]]})).load == (470,)


def test_a_workbook_is_searched_for_its_table():
    rows = [[], [None, "Load by hour"], [None, "Time", "Load"]]
    rows += [[None, datetime(2024, 1, 1, 1), 1.234], [None, datetime(2024, 1, 1, 2), "1.234,5"]]  # noqa: DTZ001
    reading = read_load("f.xlsx", to_xlsx({"About": [["Read me"], ["first"]], "Data": rows}))
    assert reading.load == (1.234, 1234.5)
    assert reading.times == ("2024-01-01 01:00:00", "2024-01-01 02:00:00")
    assert reading.notices == ('The sheet "Data" is read, and not "About".',)


def test_an_opendocument_sheet():
    cell = "<table:table-cell office:value-type={}</table:table-cell>"
    cell = f"<table:table-row>{cell}</table:table-row>"
    rows = cell.format('"string"><text:p>load</text:p>') + cell.format(
        '"float" office:value="4.5">'
    )
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="a">{rows}</table:table>',
    }
    assert read_load("f.ods", zipped(files)).load == (4.5,)


def test_an_error_in_a_workbook_gives_the_row_as_excel_numbers_it():
    with pytest.raises(InputError, match='row 5: "x" under "load"'):
        read_load("f.xlsx", to_xlsx({"a": [[], [], ["load"], [1], ["x"], [2]]}))


@pytest.mark.parametrize(
    "text", ["hour;load\n1;5.024\n", "hour\tload\n1\t5,024\n", "hour,load\n1,5.024\n2,987\n"]
)
def test_a_number_with_two_readings_is_asked_about(text):
    with pytest.raises(AmbiguityError, match=r"line 2.*--decimal") as raised:
        load(text)
    error = pickle.loads(pickle.dumps(raised.value))
    assert {load(text, **{error.option: mark})[0] for mark in error.choices} == {5.024, 5024}


def test_another_number_or_the_delimiter_settles_the_decimal_mark():
    assert load("load;price\n5.024;3,5\n") == (5024,)
    assert load("load;price\n5.024;3.5\n") == (5.024,)
    assert load("hour,load\n1,5.024\n") == (5.024,)
    reading = read_load("f.csv", b'hour,load\n1,"5,024"\n')
    assert (reading.load, reading.notices) == ((5024,), ('"5,024" on line 2 is read as 5024.',))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"load\n", "no rows below its header"),
        (b"1,470.5\n2,480.5\n", "no header"),
        (b"2024-01-01 00:00,470\n2024-01-01 01:00,480\n", "no header"),
        (b"1,2,3\n4,5,6\n", "no header"),
        (b"hour,load\n1,470\n\n2,4x0\n", 'line 4: "4x0" under "load" is not a number'),
        (b"load\n470\n#DIV/0!\n480\n", "line 3"),
        (b"load\n470\ninf\n", "line 3"),
        (b"load\n470\n1e999\n", "too large"),
        (b"hour;load\n1;470,5\n2;480.5\n", "line 3.*with a decimal comma"),
        (b"hour,load\n1,1,470\n", "line 2 has 3 cells, but the header has 2"),
        (b'hour,load\n1,"470\n2,480\n', "line 2: a quotation mark is never closed"),
        (b'hour,load\n1,"' + b"4" * 200_000, "line 2: a cell is over"),
        (b"load," * 2001 + b"\n1", "2,000 columns"),
        (b"<!doctype html><table>", "web page"),
        (zipped({"load.csv": "load\n1"}), "is a zip"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
        (b"\xd0\xcf\x11\xe0" + b"\xff" * 600, "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=rf"^f\.csv.*({message})"):
        read_load("f.csv", data)


@pytest.mark.parametrize("setting", [f"GRIDBID_MAX_TABLE_{of}" for of in ("MB", "ROWS", "CELLS")])
@pytest.mark.parametrize("workbook", [False, True])
def test_a_table_past_a_limit_is_refused(monkeypatch, setting, workbook):
    data = (
        to_xlsx({"a": [["load"]] + [[470]] * 4000}) if workbook else b"load\n" + b"470\n" * 20_000
    )
    monkeypatch.setenv(setting, "0.05" if setting.endswith("MB") else "1000")
    with pytest.raises(InputError, match=setting):
        read_table("f", data)


def test_a_tiny_workbook_with_a_cell_in_each_corner_is_refused():
    workbook, file = Workbook(), io.BytesIO()
    workbook.active["A1"], workbook.active["XFD1048576"] = "load", 1
    workbook.save(file)
    with pytest.raises(InputError, match=r"far apart|limit"):
        read_table("f.xlsx", file.getvalue())


SEEDED = settings(max_examples=300, derandomize=True, deadline=None)
HEADINGS = [
    *("load", "forecast", "time", "hour", "zone", "mw", "price"),
    *("seller", "side", "Total", "MWh", "North", "date", "unit"),
]
CELLS = [
    *("", "-", "N/A", "0", "1", "2", "470", "-3", "1,234", "1.234", "1e400", '"', "#", "²", "٣"),
    *(
        "2024-01-01",
        "01.02.2024 00:15",
        "24:00",
        "99:99",
        "45352",
        "A",
        "B",
        "sum",
        "Total",
        "sell",
    ),
]
cells = st.sampled_from(CELLS) | st.text(max_size=3)


@st.composite
def tables(draw):
    header = draw(st.lists(st.sampled_from(HEADINGS) | cells, min_size=1, max_size=5))
    columns = [st.sampled_from(draw(st.lists(cells, min_size=1, max_size=3))) for _ in header]
    rows = [header, *draw(st.lists(st.tuples(*columns), max_size=8))]
    text = "\n".join(map(draw(st.sampled_from(",;\t")).join, rows))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), errors="replace")


@SEEDED
@given(tables() | st.binary(max_size=60), st.none() | st.sampled_from([*HEADINGS, "sum", "A"]))
def test_any_input_gives_a_sound_reading_or_our_own_error(data, column):
    with suppress(InputError):
        reading = read_load("f", data, column=column)
        assert all(0 <= mw < float("inf") for mw in reading.load)
        assert len(reading.forecast or reading.load) == len(reading.load) > 0
    with suppress(InputError):
        offers = read_offers("f", data)
        assert len(offers.sellers) == len(offers.mw) == len(offers.prices) > 0


@SEEDED
@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")]),
    st.sampled_from(["", "Load report\n\n", "Area,North\nYear,2024\n"]),
)
def test_numbers_come_back_in_any_notation(cents, delimiter, marks, titles):
    notation = {ord(","): marks[0], ord("."): marks[1]}
    written = [f"{value / 100:,.2f}".translate(notation) for value in cents]
    rows = [f'{hour}{delimiter}"{number}"' for hour, number in enumerate(written)]
    text = f"{titles}Hour{delimiter}Load [MW]\n" + "\n".join(rows)
    assert load(text) == tuple(c / 100 for c in cents)
