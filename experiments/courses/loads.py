"""Reads a stored load file, and lays out the plot of what was read."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from experiments.courses.models import Course, LoadFile
from experiments.web.forms import Upload
from market.tables import AmbiguityError, read_load

PLOT_WIDTH, PLOT_HEIGHT = 1000, 300


def add_load_file(course: Course, upload: Upload) -> LoadFile:
    load = LoadFile(course=course, name=upload.name, content=zlib.compress(upload.data, 1))
    read_again(load, {})
    return load


def read_again(load: LoadFile, choices: dict[str, str]) -> None:
    """Read and save. A file that can be read in two ways is kept, with the question."""
    options = load.reading.get("options", {})
    try:
        found = read_load(load.name, zlib.decompress(load.content), **choices)
    except AmbiguityError as open_point:
        options[open_point.option] = open_point.choices
        load.reading = {"question": open_point.question, "options": options}
        load.values, load.periods = {}, 0
    else:
        if len(found.choices) > 1:
            options["column"] = list(dict.fromkeys([*found.choices, *options.get("column", [])]))
        load.reading = {
            "options": options,
            "rule": found.rule,
            "notices": found.notices,
            "skipped": found.skipped,
            "load_column": found.load_column,
            "forecast_column": found.forecast_column,
            "span": [found.times[0], found.times[-1]] if found.times else None,
        }
        load.values = {"load": found.load, "forecast": found.forecast}
        load.periods = len(found.load)
    load.choices = choices
    load.save()


@dataclass(frozen=True)
class Plot:
    """Lines as SVG points, in a box whose top and bottom are `high` and `low` MW."""

    load: str
    forecast: str
    low: float
    high: float


def plot(load: Sequence[float], forecast: Sequence[float | None] | None) -> Plot:
    known = [*load, *(mw for mw in forecast or () if mw is not None)]
    low, high = min(known), max(known)
    if low == high:
        low, high = low - 1, high + 1

    def points(values: Sequence[float | None]) -> str:
        across = PLOT_WIDTH / max(len(values) - 1, 1)
        return " ".join(
            f"{row * across:.1f},{(high - mw) / (high - low) * PLOT_HEIGHT:.1f}"
            for row, mw in _outline(values)
        )

    return Plot(points(load), points(forecast or ()), low, high)


def _outline(values: Sequence[float | None]) -> list[tuple[int, float]]:
    """The lowest and highest row of each sliver of the plot, so that no spike is lost."""
    rows = [(row, mw) for row, mw in enumerate(values) if mw is not None]
    step = max(1, len(rows) // PLOT_WIDTH)
    slivers = (rows[start : start + step] for start in range(0, len(rows), step))
    return sorted(
        {pick(sliver, key=lambda row: row[1]) for sliver in slivers for pick in (min, max)}
    )
