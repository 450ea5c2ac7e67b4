"""Reads load files: Gridbid's own, and system operators' as they publish them."""

from dataclasses import dataclass
from pathlib import Path
from statistics import median

from market.errors import InputError
from market.tables.headings import FORECAST, LOAD, TIME, Unit, bare, unit_of
from market.tables.load_choice import Choice, LoadChooser
from market.tables.load_columns import LoadColumns
from market.tables.reader import read_table
from market.tables.series import Values
from market.tables.table import Table
from market.tables.times import DAY, Timeline, in_words, read_timeline
from market.text import listing


@dataclass(frozen=True)
class LoadReading:
    """A load file in MW, a value for each row that has a load, and how it was read."""

    load: tuple[float, ...]
    #: None if the file has no forecast, and None within for a row that lacks one.
    forecast: tuple[float | None, ...] | None
    #: Rows without a load. In a file with a row for each zone, times without one.
    skipped: int
    load_column: str
    forecast_column: str | None
    #: What was chosen and why, in sentences.
    rule: str
    notices: tuple[str, ...]
    #: Each row's time as the file writes it; empty if it gives none.
    times: tuple[str, ...]
    #: What else `column` could be.
    choices: tuple[str, ...]


def read_load(
    file: str | Path,
    data: bytes | None = None,
    *,
    column: str | None = None,
    decimal: str | None = None,
) -> LoadReading:
    """Read the file at a path, or `data` under that name.

    `column` names a column, a zone, or `sum`. Raises AmbiguityError, which lists the choices,
    where the file can be read in more than one way.
    """
    table = read_table(file, data, known=_is_heading, decimal=decimal)
    table.drop_footnotes(rows_have_names=False)
    columns = LoadColumns(table)
    chooser = LoadChooser(columns)
    choice = chooser.choose(column.strip() if column else None)
    times = [columns.stamps[row] for row in choice.rows] if columns.stamps else []
    hours = [columns.hours[row] for row in choice.rows] if columns.hours else None
    timeline = read_timeline(times, hours) if times else None
    unit = unit_of(choice.heading) or unit_of(choice.load_column) or columns.unit
    factor, conversion = _to_megawatts(table, unit, timeline, has_dates=columns.has_dates)
    load = _scaled(choice.load, factor)
    kept = [place for place, value in enumerate(load) if value is not None]
    _check_load(table, choice, kept)
    forecast = None
    if choice.forecast is not None and choice.forecast_column:
        own_unit = unit_of(choice.forecast_column) or unit
        factor, _ = _to_megawatts(table, own_unit, timeline, has_dates=columns.has_dates)
        forecast = _usable_forecast(table, choice, _scaled(choice.forecast, factor), load, kept)
    _note_times(table, timeline, times)
    return LoadReading(
        load=tuple(value for value in load if value is not None),
        forecast=forecast,
        skipped=len(load) - len(kept),
        load_column=choice.load_column,
        forecast_column=choice.forecast_column if forecast else None,
        rule=f"{choice.rule} {conversion}".strip(),
        notices=tuple(dict.fromkeys(table.notices)),
        times=tuple(times[place] for place in kept) if times else (),
        choices=tuple(chooser.choices),
    )


def _is_heading(cell: str) -> bool:
    return LOAD(cell) or FORECAST(cell) or TIME(cell) or bare(cell) == "mw"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _scaled(values: Values, factor: float) -> Values:
    if factor == 1:
        return values
    return [None if value is None else round(value * factor, 9) for value in values]


def _to_megawatts(
    table: Table, unit: Unit | None, timeline: Timeline | None, has_dates: bool
) -> tuple[float, str]:
    if unit is None or unit.label == "MW":
        return 1, ""
    if not unit.is_energy:
        return unit.size, f"Values in {unit.label} are turned into MW."
    if timeline and timeline.new_step is not None:
        raise InputError(
            f"{table.name} gives energy in {unit.label}, but not all its rows last "
            f"{in_words(abs(timeline.step))}. Split it where their length changes."
        )
    if timeline and abs(timeline.step) <= 7 * DAY:
        minutes = abs(timeline.step)
    elif has_dates:
        raise InputError(
            f"{table.name} gives energy in {unit.label}, but its times do not show how long a "
            "row lasts. Give each row a date and a time of day, or give the load in MW."
        )
    else:
        minutes = 60
        table.notices.append(f"The file gives {unit.label} and no times: a row counts as an hour.")
    factor = unit.size * 60 / minutes
    return (
        factor,
        f"Values are {unit.label} in {in_words(minutes)}, so MW is {factor:g} times each.",
    )


def _check_load(table: Table, choice: Choice, kept: list[int]) -> None:
    if not kept:
        raise InputError(f'{table.name} has no row with a load under "{choice.load_column}".')
    for row, value in zip(choice.rows, choice.load, strict=True):
        if value is not None and value < 0:
            raise InputError(f"{table.place(row)}: the load is negative ({value:g}).")
    if skipped := len(choice.load) - len(kept):
        first = table.line(choice.rows[choice.load.index(None)])
        table.notices.append(
            f"Skipped {_count(skipped, 'row')} without a load, starting at {first}."
        )
    if zeros := choice.load.count(0):
        first = table.line(choice.rows[choice.load.index(0)])
        table.notices.append(f"Kept {_count(zeros, 'row')} with a load of 0, starting at {first}.")


def _usable_forecast(
    table: Table, choice: Choice, forecast: Values, load: Values, kept: list[int]
) -> tuple[float | None, ...] | None:
    given = [place for place in kept if forecast[place] is not None]
    name = listing([choice.forecast_column or ""])
    if not given:
        table.notices.append(f"{name} is empty, so there is no forecast.")
        return None
    for place in given:
        if (value := forecast[place] or 0) < 0:
            where = table.place(choice.rows[place])
            raise InputError(f"{where}: the forecast is negative ({value:g}).")
    expected, actual = (median(series[p] or 0 for p in given) for series in (forecast, load))
    own_form = bare(choice.forecast_column or "") == "forecast" and bare(choice.heading) == "load"
    if not own_form and not actual / 1.5 <= expected <= actual * 1.5:
        table.notices.append(f"{name} is not used: it is too far from this load to forecast it.")
        return None
    if missing := len(kept) - len(given):
        table.notices.append(f"The forecast is missing in {_count(missing, 'row')}.")
    return tuple(forecast[place] for place in kept)


def _note_times(table: Table, timeline: Timeline | None, times: list[str]) -> None:
    if timeline is None:
        if len(set(times)) <= len(times) * 0.75:
            table.notices.append("Rows share their times. Each row is still a period of its own.")
        return
    if timeline.step < 0:
        table.notices.append("The newest row comes first. Rows are used in the file's order.")
    if timeline.breaks and abs(timeline.step) <= 7 * DAY:
        table.notices.append(
            f"Rows are {in_words(abs(timeline.step))} apart, except in "
            f"{_count(len(timeline.breaks), 'place')}, first at "
            f"{listing([times[timeline.breaks[0]]])}: a clock change, a gap or an extra reading. "
            "Rows are used as they stand."
        )
