"""Set-up from a workbook: its reader, and the template that people fill in."""

from market.dutch.workbook.reader import WORKBOOK_BYTES, read_workbook
from market.dutch.workbook.template import write_workbook

__all__ = ["WORKBOOK_BYTES", "read_workbook", "write_workbook"]
