"""Shows that the readers take time in proportion to size, and refuse oversized input quickly.

    python benchmarks/readers.py

Each case is read in a process of its own, capped at 1 GB of memory. Times are CPU seconds,
with those of child processes. Exits with 1 if a case misses its target. Needs Linux.
"""

import io
import json
import random
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from market.errors import InputError
from market.files import MB
from market.intake import find_agents
from market.tables import read_load, read_offers, to_csv, to_xlsx
from tournament.roster import read_roster

MEMORY_CAP = 1_000 * MB
MOST_GROWTH = 13  # ten, and room for noise
MOST_SECONDS_TO_REFUSE = 5
READERS: dict[str, Callable[[str], object]] = {
    "load": read_load,
    "offers": read_offers,
    "roster": read_roster,
    "class": find_agents,
}
SHEET = "xl/worksheets/sheet1.xml"
AGENT = b"import helpers\n\ndef offer(view):\n" + b"    price = helpers.BASE + 1\n" * 60


class Outcome(NamedTuple):
    seconds: float
    megabytes: float
    refusal: str


def hours(count: int) -> Iterator[str]:
    start = datetime(2020, 1, 1, tzinfo=UTC)
    return (f"{start + timedelta(hours=hour):%Y-%m-%d %H:%M}" for hour in range(count))


def hourly(count: int) -> list[list[object]]:
    draw = random.Random(1).uniform
    rows = ([time, round(draw(400, 500), 2), round(draw(400, 500), 2)] for time in hours(count))
    return [["time", "load", "forecast"], *map(list[object], rows)]


def zonal(count: int) -> bytes:
    rows = ([time, f"Z{zone}", 100.5 + zone] for time in hours(count) for zone in range(30))
    return to_csv([["time", "zone", "mw"], *rows])


def offers(count: int) -> bytes:
    return to_csv([["seller", "mw", "price"], *([f"S{n}", 20.5, n % 80] for n in range(count))])


def roster(count: int) -> bytes:
    return to_csv([["name", "email"], *([f"S {n}", f"s{n}@example.org"] for n in range(count))])


def zipped(files: Iterable[tuple[str, Iterable[bytes]]]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path, chunks in files:
            with archive.open(path, "w") as file:
                file.writelines(chunks)
    return buffer.getvalue()


def class_of(count: int, work: bytes | None = None) -> bytes:
    work = work or zipped([("agent.py", [AGENT]), ("helpers.py", [b"BASE = 20"])])
    return zipped((f"student{n}_{n + 1}_{n + 1}_work.zip", [work]) for n in range(count))


def workbook_with(rows: Iterable[bytes]) -> bytes:
    """A workbook whose sheet holds this XML."""
    with zipfile.ZipFile(io.BytesIO(to_xlsx({"a": [["load"]]}))) as plain:
        parts: dict[str, Iterable[bytes]] = {name: [plain.read(name)] for name in plain.namelist()}
    parts[SHEET] = [b"<worksheet><sheetData>", *rows, b"</sheetData></worksheet>"]
    return zipped(parts.items())


def far_apart(column: str, row: int) -> bytes:
    cell = '<row r="{1}"><c r="{0}{1}"><v>1</v></c></row>'
    return workbook_with([cell.format("A", 1).encode(), cell.format(column, row).encode()])


def lying_about_size(data: bytes) -> bytes:
    """The zip, with an index that says that its sheet is small."""
    size_field = data.rindex(SHEET.encode()) - 22
    return data[:size_field] + (1000).to_bytes(4, "little") + data[size_field + 4 :]


def zeros(megabytes: int) -> list[bytes]:
    return [b"0" * MB] * megabytes


def sheet_bomb() -> bytes:
    return workbook_with([b"<row><c><v>1</v></c></row>" * 40_000] * 300)


USUAL: list[tuple[str, str, Callable[[int], bytes], int]] = [
    ("A year of hourly load, CSV", "load", lambda count: to_csv(hourly(count)), 8760),
    ("A year of hourly load, Excel", "load", lambda count: to_xlsx({"a": hourly(count)}), 8760),
    ("A month of load in 30 zones", "load", zonal, 744),
    ("5,000 offers", "offers", offers, 5000),
    ("A roster of 600", "roster", roster, 600),
    ("A class zip of 300", "class", class_of, 300),
]
OVERSIZED: list[tuple[str, str, Callable[[], bytes]]] = [
    ("CSV of 101 MB", "load", lambda: b"470\n" * 25_250_000),
    ("CSV of 45 million rows", "load", lambda: b"load\n" + b"1\n" * 45_000_000),
    ("CSV of one 90 MB line", "load", lambda: b"load," * 18_000_000),
    ("Excel that unpacks to 300 MB", "load", sheet_bomb),
    ("The same, hiding its size", "load", lambda: lying_about_size(sheet_bomb())),
    ("Excel spanning 26 million cells", "load", lambda: far_apart("Z", 1_000_000)),
    ("Excel spanning 17 billion cells", "load", lambda: far_apart("XFD", 1_048_576)),
    ("Zip that unpacks to 1 GB", "class", lambda: zipped([("agent.py", zeros(1000))])),
    ("Zips in a zip, 11 GB in all", "class", lambda: class_of(600, zipped([("a.py", zeros(19))]))),
    ("Zip of 60,000 files", "class", lambda: zipped((f"{n}.py", []) for n in range(60_000))),
]


def read_and_report(reader: str, path: str) -> None:
    def usage() -> list[resource.struct_rusage]:
        return [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]

    before = sum(used.ru_utime + used.ru_stime for used in usage())
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    refusal = ""
    try:
        READERS[reader](path)
    except InputError as error:
        refusal = str(error).replace(path, "file")
    seconds = sum(used.ru_utime + used.ru_stime for used in usage()) - before
    # Not ru_maxrss, which would count the memory of the process that started this one.
    own = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    print(json.dumps([seconds, max(own, usage()[1].ru_maxrss) * 1024 / MB, refusal]))


def measure(reader: str, data: bytes, repeats: int = 1) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        path.write_bytes(data)
        command = [sys.executable, __file__, reader, str(path)]
        return min(Outcome(*json.loads(subprocess.check_output(command))) for _ in range(repeats))


def main() -> int:
    missed = 0
    print(f"{'Usual input':34}{'seconds':>9}{'ten times':>11}{'ratio':>7}")
    for title, reader, make, size in USUAL:
        usual, large = (measure(reader, make(size * times), repeats=3) for times in (1, 10))
        ratio = large.seconds / usual.seconds
        missed += ratio > MOST_GROWTH or bool(usual.refusal or large.refusal)
        print(f"{title:34}{usual.seconds:9.2f}{large.seconds:11.2f}{ratio:7.1f}  {large.refusal}")
    print(f"\n{'Oversized input':34}{'seconds':>9}{'peak MB':>11}")
    for title, reader, build in OVERSIZED:
        seconds, megabytes, refusal = measure(reader, build())
        missed += seconds > MOST_SECONDS_TO_REFUSE or not refusal
        print(f"{title:34}{seconds:9.2f}{megabytes:11.0f}  {refusal[:90] or 'NOT REFUSED'}")
    return int(missed > 0)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        read_and_report(*sys.argv[1:])
    else:
        sys.exit(main())
