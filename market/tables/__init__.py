"""One reader behind every table that users bring, and one writer behind every export."""

from market.tables.export import csv_lines, to_csv, to_xlsx

__all__ = ["csv_lines", "to_csv", "to_xlsx"]
