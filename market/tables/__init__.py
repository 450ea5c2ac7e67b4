"""One reader behind every table that users bring, and one writer behind every export."""

from market.tables.ambiguity import AmbiguityError
from market.tables.export import csv_lines, to_csv, to_xlsx
from market.tables.load import LoadReading, read_load
from market.tables.offers import OfferList, read_offers
from market.tables.reader import read_table
from market.tables.table import Table

__all__ = [
    "AmbiguityError",
    "LoadReading",
    "OfferList",
    "Table",
    "csv_lines",
    "read_load",
    "read_offers",
    "read_table",
    "to_csv",
    "to_xlsx",
]
