"""Reads a load file's times, to learn how long a row lasts and where the clock jumps."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from market.tables.cells import to_number

DAY = 1440
_EXCEL_DAY_OF_1970 = 25_569
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(?i)(?<![\d:])(\d{1,4}|[a-z]{3,9})[-/. ]{1,2}(\d\d?|[a-z]{3,9})[-/., ]{1,2}(\d{1,4})(?![\d:])"
)
_CLOCK = re.compile(r"(?i)(?<!\d)(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?(?:([ap])\.?m\b)?")


@dataclass(frozen=True)
class Timeline:
    """The usual step in minutes, negative if time runs backwards, and the rows that break it."""

    step: float
    breaks: list[int]
    #: A row from which another step holds for a while, as when hours become quarter hours.
    new_step: int | None = None


def read_timeline(stamps: Sequence[str], hours: Sequence[str] | None = None) -> Timeline | None:
    """`hours` is a column of hour numbers, for stamps that carry no time of day."""
    parsed = [_split(stamp) for stamp in stamps]
    days = [day for day, _ in parsed]
    minutes = [minute for _, minute in parsed]
    if all(minute in (None, 0) for minute in minutes):
        minutes = _minutes_by_count(days, hours)
    readings = []
    # 03/04 is March or April. The right order is the one in which time runs most evenly.
    for order in ("ymd", "dmy", "mdy"):
        numbers = {day: _day_number(day, order) if day else 0 for day in set(days)}
        if None in numbers.values():
            continue
        times = [(numbers[d] or 0) * DAY + (m or 0) for d, m in zip(days, minutes, strict=True)]
        steps = [later - earlier for earlier, later in pairwise(times)]
        if not any(days):
            steps = [(step + DAY / 2) % DAY - DAY / 2 for step in steps]
        if steps and (step := Counter(steps).most_common(1)[0][0]):
            breaks = [row for row, own in enumerate(steps, 1) if own != step]
            runs = (row for row in breaks if steps[row - 1 : row + 2] == [steps[row - 1]] * 3)
            readings.append(Timeline(step, breaks, next(runs, None)))
    if readings:
        return min(readings, key=lambda line: (len(line.breaks), abs(line.step)))
    return _one_range(stamps[0])


def from_serial(cell: str) -> str:
    """A time that was saved as Excel's count of days, or as Unix time, written out."""
    number = to_number(cell, "comma" if "," in cell else "point") or 0
    if 20_000 < number < 80_000:
        seconds = (number - _EXCEL_DAY_OF_1970) * DAY * 60
    elif 5e8 < number < 2e9 or 5e11 < number < 2e12:
        seconds = number / 1000 if number > 2e9 else number
    else:
        return cell
    return (
        f"{datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M:%S}"
    )


def in_words(minutes: float) -> str:
    for size, unit in ((DAY, "day"), (60, "hour")):
        if minutes % size == 0:
            return f"{minutes / size:g} {unit}{'s' * (minutes != size)}"
    return f"{minutes:g} minute{'s' * (minutes != 1)}"


def _split(stamp: str) -> tuple[tuple[str, ...] | None, float | None]:
    day = _DATE.search(stamp[:100])
    clock = _CLOCK.search(stamp[:100])
    return day.groups() if day else None, _minute_of_day(clock.groups("")) if clock else None


@lru_cache(maxsize=2 * DAY)
def _minute_of_day(clock: tuple[str, ...]) -> float:
    hour, minute, second, half = clock
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    return hours * 60 + int(minute) + int(second or 0) / 60


def _minutes_by_count(
    days: list[tuple[str, ...] | None], hours: Sequence[str] | None
) -> list[float | None]:
    """Without a clock, rows share out their hour, or else their day."""
    slots: list[tuple[object, int]] = [(day, 0) for day in days]
    span = DAY
    if hours and all(hour.isdecimal() and len(hour) < 6 for hour in hours):
        slots, span = [(day, int(hour)) for day, hour in zip(days, hours, strict=True)], 60
    elif not any(days):
        return [None] * len(days)
    runs: list[int] = []
    for row, slot in enumerate(slots):
        runs.append(runs[-1] + 1 if row and slot == slots[row - 1] else 0)
    lengths = [run + 1 for run, after in pairwise([*runs, 0]) if after == 0]
    usual = max(Counter(lengths).items(), key=lambda item: (item[1], item[0]))[0]
    # Part of a day tells nothing of the length of its rows.
    if span == DAY and usual not in (1, 24, 48, 96, 288):
        return [None] * len(days)
    return [hour * 60 + run * span / usual for (_, hour), run in zip(slots, runs, strict=True)]


def _day_number(parts: tuple[str, ...], order: str) -> int | None:
    year, month, day = (parts[order.index(part)] for part in "ymd")
    try:
        number = int(month) if month.isdecimal() else _MONTHS.index(month[:3].lower()) + 1
        return date(int(year) + 2000 * (len(year) <= 2), number, int(day)).toordinal()
    except ValueError:
        return None


def _one_range(stamp: str) -> Timeline | None:
    """A stamp like `00:00 - 00:15` gives its own length."""
    clocks = [_minute_of_day(clock) for clock in _CLOCK.findall(stamp[:100])]
    if len(clocks) == 2 and not re.search(r"\d[+-]\d\d:\d\d$", stamp) and clocks[0] != clocks[1]:
        return Timeline((clocks[1] - clocks[0]) % DAY or DAY, [])
    return None
