"""Run as a child process: prints how many empty columns each sheet of a workbook starts with."""

import io
import json
import sys

from python_calamine import CalamineWorkbook

if __name__ == "__main__":
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    starts = {title: workbook.get_sheet_by_name(title).start for title in json.loads(sys.argv[1])}
    print(json.dumps({title: start[1] for title, start in starts.items() if start}))
