import io

import openpyxl
import pytest

from market.designs import read_rules
from market.dutch.demonstration import demonstration_rules
from market.dutch.rules import DutchRules
from market.dutch.workbook import read_workbook, write_workbook
from market.errors import InputError
from market.shipped import EXAMPLES

TEMPLATE = write_workbook(demonstration_rules())


def edited(change):
    """`change` is a function of the workbook, or new values by cell such as `Buyers!B2`."""
    workbook = openpyxl.load_workbook(io.BytesIO(TEMPLATE))
    if callable(change):
        change(workbook)
    else:
        for place, value in change.items():
            sheet, cell = place.split("!")
            workbook[sheet][cell] = value
    workbook.save(file := io.BytesIO())
    return read_workbook("setup.xlsx", file.getvalue())


def market_of(rules):
    settings = rules.model_dump(exclude={"suppliers", "customers", "lines", "outages", "periods"})
    return settings, rules.traders, rules.grid, rules.outages or ()


@pytest.mark.parametrize(
    "rules",
    [
        demonstration_rules(),
        read_rules(EXAMPLES / "dutch" / "rules.toml"),
        DutchRules.parse(
            {
                "auctioneers": "mixed",
                "lines": [],
                "historic": list(range(30, 54)),
                "customers": [
                    {"mw": 9, "name": "=1+1", "overbook": 0.5},
                    {"mw": 7, "name": "None"},
                ],
            }
        ),
    ],
)
def test_a_written_workbook_reads_back(rules):
    assert market_of(read_workbook("setup.xlsx", write_workbook(rules))) == market_of(rules)


def test_a_workbook_as_people_leave_it_reads_like_a_clean_one():
    def untidy(workbook):
        suppliers = workbook["Suppliers"]
        suppliers["B1"], suppliers["B2"], suppliers["B3"] = " CAPACITY [mw] ", "120 MW", "100,0"
        suppliers["H2"], suppliers["M3"], suppliers["L2"] = "Steam-Turbine", "15 %", "80%"
        suppliers["R1"], suppliers["R2"], suppliers["J3"] = "Notes", "ask Kim", "n/a"
        suppliers.insert_rows(4)
        suppliers.insert_rows(1, 2)
        suppliers.insert_cols(1)
        suppliers["B1"] = "Suppliers for the spring class"
        workbook["Auction"].move_range("A1:A11", cols=3)
        workbook["Auction"].insert_rows(1)
        workbook["Auction"]["A1"] = "My auction"
        workbook["Buyers"]["I3"] = "Even handed"
        workbook.copy_worksheet(workbook["Lines"]).title = "Lines (2)"
        workbook["Lines (2)"]["D2"] = 1
        workbook.create_sheet("Scratch", 0)["A1"] = 5

    assert market_of(edited(untidy)) == market_of(demonstration_rules())


def shifted(workbook):
    workbook["Buyers"]["B3"] = "lots"
    workbook["Buyers"].insert_cols(1, 2)
    workbook["Buyers"].insert_rows(1, 3)


def too_many(workbook):
    for row in range(2, 104):
        workbook["Buyers"].cell(row, 2, 5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"Suppliers!B3": -5},
            r"Suppliers, cell B3: Capacity \(MW\) should be greater .* not \"-5\"",
        ),
        ({"Suppliers!B4": None}, r"Suppliers, cell B4: Capacity \(MW\) is missing"),
        ({"Suppliers!E2": 2.5}, r"Suppliers, cell E2: Interval \(hours\) should be a whole number"),
        ({"Suppliers!B2": "1,200"}, "Suppliers, cell B2: .* could mean 1.2 or 1200"),
        ({"Suppliers!N2": 0.1}, "Suppliers, cell N2: .* holds 0.1. For 10%, enter 10"),
        ({"Suppliers!M1": "Speculaton"}, 'Suppliers, cell M1: .* Did you mean "Speculation factor'),
        ({"Suppliers!F1": None, "Suppliers!F2": 5}, "Suppliers, cell F2: .* has no heading"),
        ({"Buyers!H2": "farm"}, "Buyers, cell H2: Customer type should be one of commercial, "),
        ({"Buyers!A4": "SA1"}, "Buyers, cell A4: two traders are named SA1"),
        ({"Buyers!C2": "Mars"}, "Buyers, cell C2: no line reaches Mars"),
        ({"Auction!B2": "spring"}, "Auction, cell B2: Season should be one of summer, winter"),
        ({"Auction!A2": "Seasn"}, 'Auction, cell A2: unknown setting "Seasn". Did you mean'),
        ({"Auction!B1": None}, "Auction: a row near the top should read Setting, Value"),
        ({"Auction!B7": 10}, r"Auction, cell B7: Price cap \(\$/MWh\) is below the cost of SA1"),
        ({"Lines!C2": "North"}, "Lines, cell A2: the line starts and ends in North"),
        ({"Outages!A2": "Tie", "Outages!B2": 4}, "Outages, cell A2: there is no line Tie"),
        ({"Prices!B2": 30}, "Prices, cell B3: Historic price .* is missing"),
        (shifted, r'Buyers, cell D6: Peak load \(MW\) should be a number, not "lots"'),
        (too_many, "Buyers, cell A102: a sheet may have at most 100 rows"),
        (lambda book: book.remove(book["Buyers"]), "Buyers: it is missing"),
        (
            lambda book: setattr(book["Lines"], "title", "Line"),
            "Line: did you mean to name it Lines",
        ),
    ],
)
def test_a_mistake_names_its_sheet_and_cell(change, message):
    with pytest.raises(InputError, match=f"^setup.xlsx, sheet {message}"):
        edited(change)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"name,mw\nSA1,5\n", "is not an Excel or OpenDocument workbook"),
        (TEMPLATE[:2000], "is damaged"),
        (TEMPLATE + bytes(5_000_000), "is over the limit of 5 MB"),
    ],
    ids=["csv", "cut short", "large"],
)
def test_a_file_that_is_no_workbook_is_refused(data, message):
    with pytest.raises(InputError, match=f"setup.xlsx {message}"):
        read_workbook("setup.xlsx", data)
