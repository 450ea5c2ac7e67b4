"""Run as a child process: turns the workbook on standard input into JSON."""

import io
import json
import sys
from datetime import date, datetime, timedelta

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def plain(value: object) -> str | int | float:
    if isinstance(value, datetime):
        # Excel's times are fractions of a day, and often fall just short of the second.
        return f"{min(value, datetime(9999, 1, 1)) + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"  # noqa: DTZ001
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e16 else value
    return value if type(value) is int else str(value).replace("\0", "").strip()


def read(data: bytes, cells: int, characters: int) -> object:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if not sheet.end:
            continue
        cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells < 0:
            return "cells"
        rows = []
        # Unlike its columns, a sheet's empty first rows are given, so rows count from 1.
        for number, row in enumerate(sheet.iter_rows(), 1):
            if row.count("") < len(row):
                rows.append((number, [plain(value) for value in row]))
                # One stored text can fill any number of cells.
                characters -= sum(len(value) for value in row if isinstance(value, str))
                if characters < 0:
                    return "characters"
        sheets[about.name] = rows, sheet.start[1] if sheet.start else 0
    return sheets


if __name__ == "__main__":
    try:
        answer = read(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2]))
    except PasswordError:
        answer = "password"
    print(json.dumps(answer))
