"""Sorts a load file's columns into times, labels and amounts, and picks load and forecast."""

import re
from dataclasses import dataclass, replace

from market.errors import InputError
from market.tables.ambiguity import AmbiguityError
from market.tables.cells import is_time
from market.tables.headings import (
    ADJUSTED,
    FORECAST,
    GENERATION,
    LOAD,
    NOT_POWER,
    SUMMARY,
    TIME,
    TOTAL,
    bare,
    heading_words,
    unit_of,
)
from market.tables.series import (
    Values,
    Zones,
    add_up,
    choose_load,
    find_total,
    find_zones,
    match_name,
)
from market.tables.table import Table
from market.text import listing, one_line

SUM = "sum"
_MOST_LABELS = 12
_MOST_TIMES = 8
_HOUR = re.compile(r"(hour|he|hr|stunde|heure|hora)( ?(ending|end|beginning|of day))?")


@dataclass(frozen=True)
class Choice:
    """The chosen series in the file's own unit, and the row of the table behind each value."""

    load: Values
    load_column: str
    #: The column's heading, or the zone's name if that says what is measured.
    heading: str
    rule: str
    rows: list[int]
    forecast: Values | None = None
    forecast_column: str | None = None


class LoadColumns:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._read: dict[str, Values] = {}
        self._place = {heading: column for column, heading in enumerate(table.headers)}
        self._drop_summaries()
        dated, times, labels, self._numeric = self._sort_columns()
        self.has_dates = bool(dated)
        self._forecasts = [name for name in self._numeric if FORECAST(name)]
        self._amounts = [name for name in self._numeric if self._may_be_load(name)]
        shown = sorted(dated + times)[:_MOST_TIMES]
        self.stamps = [" ".join([row[c] for c in shown]) for row in table.rows] if shown else []
        hour = next((c for c in times if _HOUR.fullmatch(bare(table.headers[c]))), None)
        self.hours = None if hour is None else table.cells(hour)
        self._zones = find_zones(table, self.stamps, labels[:_MOST_LABELS]) if shown else None
        self.choices = self._amounts + self._forecasts
        if self._zones:
            self.choices = [*self.choices, *self._zones.rows, SUM]
        elif len(self._amounts) > 1:
            self.choices.append(SUM)

    def choose(self, wanted: str | None) -> Choice:
        zone = None
        if wanted and wanted.lower() == SUM and wanted not in self.choices[:-1]:
            if not self._zones:
                return self._sum_of_columns()
            wanted, zone = None, SUM
        elif wanted:
            wanted, zone = self._resolve(wanted)
        name, reason = (wanted, "you chose it") if wanted else self._load_column()
        rows = list(range(len(self.table.rows)))
        choice = Choice(self._values(name), name, name, f'The load is "{name}": {reason}.', rows)
        if forecast := self._forecast_for(name, self._forecasts):
            choice = replace(choice, forecast=self._values(forecast), forecast_column=forecast)
        return self._across_zones(choice, self._zones, zone) if self._zones else choice

    def _values(self, name: str) -> Values:
        if name not in self._read:
            self._read[name] = self.table.numbers(self._place[name])
        return self._read[name]

    def _drop_summaries(self) -> None:
        """A closing row of totals or means is no period. A zone called Total has many rows."""
        table, last = self.table, len(self.table.rows)
        while last > 1 and SUMMARY.fullmatch(table.rows[last - 1][0]) and len(table.headers) > 1:
            last -= 1
        if last < len(table.rows) and table.rows[last][0] not in table.cells(0)[:last]:
            label = one_line(table.rows[last][0])
            table.notices.append(f'{table.place(last)}: left out the summary "{label}".')
            table.drop(set(range(last, len(table.rows))))

    def _sort_columns(self) -> tuple[list[int], list[int], list[int], list[str]]:
        times: list[int] = []
        labels: list[int] = []
        dated, identifiers, numeric = [], [], []
        for column, heading in enumerate(self.table.headers):
            sample = self.table.sample(column)
            names_power = LOAD(heading) or FORECAST(heading) or unit_of(heading)
            if bare(heading) in ("load", "forecast"):
                numeric.append(heading)
            elif not sample:
                continue
            elif sum(map(is_time, sample)) * 2 > len(sample):
                dated.append(column)
            elif not self.table.is_numeric(column):
                (times if _is_clock_label(heading) else labels).append(column)
            elif TIME(heading) and not names_power:
                times.append(column)
            else:
                numeric.append(heading)
                if not names_power and re.search(r"id$|code$|zone|area|region|node", bare(heading)):
                    identifiers += [column] * (len(set(sample)) * 2 <= len(sample))
        self._identifiers = {self.table.headers[column] for column in identifiers}
        return dated, times, labels + identifiers, numeric

    def _may_be_load(self, name: str) -> bool:
        if FORECAST(name) or name in self._identifiers:
            return False
        if re.search(r"[$€£%°]", name) or (NOT_POWER(name) and not (LOAD(name) or unit_of(name))):
            return False
        # A table saved with its row numbers has no heading above them.
        return not (name == "column 1" and len(self._numeric) > 1)

    def _load_column(self) -> tuple[str, str]:
        left, reason = choose_load(self._amounts, self._values)
        if len(left) == 1 and (LOAD(left[0]) or not GENERATION(left[0])):
            return left[0], reason
        name = self.table.name
        if len(left) > 1:
            choices = left if self._zones else [*left, SUM]
            adding = "" if self._zones else f', or their "{SUM}"'
            question = f"{name}: the load could be any of {listing(left)}{adding}."
            raise AmbiguityError(question, "column", choices)
        if self._numeric:
            question = f"{name} has no column of actual load, only {listing(self._numeric)}."
            raise AmbiguityError(question, "column", self._numeric)
        if named := [heading for heading in self.table.headers if LOAD(heading)]:
            return named[-1], "its name says load"  # reading it names the first bad cell
        raise InputError(
            f'{name} has no column of numbers to use as "load", only {listing(self.table.headers)}.'
        )

    def _resolve(self, wanted: str) -> tuple[str | None, str | None]:
        """The column or the zone that the user means."""
        zones = list(self._zones.rows) if self._zones else []
        found = match_name(wanted, self.table.headers + zones)
        if len(found) == 1 or wanted in found:
            name = wanted if wanted in found else found[0]
            return (name, None) if name in self._place else (None, name)
        choices = found or self.choices or self.table.headers
        problem = "could be any of" if found else "is not there. The choices are"
        question = f"{self.table.name}: {listing([wanted])} {problem} {listing(choices)}."
        raise AmbiguityError(question, "column", choices)

    def _sum_of_columns(self) -> Choice:
        parts = [name for name in self._amounts if LOAD(name) and not ADJUSTED(name)]
        parts = parts if len(parts) > 1 else self._amounts
        if len({unit_of(name) for name in parts}) != 1:
            raise InputError(f"{self.table.name} has no columns of one unit to add up.")
        if total := find_total({name: self._values(name) for name in parts}):
            parts = [name for name in parts if name != total]
        load = add_up([self._values(name) for name in parts])
        rule = f"The load is the sum of {listing(parts)}: you chose it."
        return Choice(load, SUM, parts[0], rule, list(range(len(load))))

    def _forecast_for(self, load: str, names: list[str]) -> str | None:
        """The forecast whose name has most in common with the load's."""

        def likeness(name: str) -> tuple[bool, int]:
            shared = set(heading_words(name)) & set(heading_words(load))
            return bare(name) == "forecast", len(shared) + LOAD(name)

        names = [
            name
            for name in names
            if name != load
            and not (GENERATION(name) or ADJUSTED(name) > ADJUSTED(load))
            and not re.search(r"(?i)price|preis|lmp|temp|[$€£%°]", name)
        ]
        closest = max(map(likeness, names), default=None)
        best = [name for name in names if likeness(name) == closest]
        if len(best) > 1:
            self.table.notices.append(
                f'No forecast is used: it could be any of {listing(best)}. Call one "forecast".'
            )
        return best[0] if len(best) == 1 else None

    def _across_zones(self, choice: Choice, zones: Zones, wanted: str | None) -> Choice:
        series = zones.split(choice.load)
        actual = [zone for zone in series if not FORECAST(zone)]
        zone, reason = (
            (wanted, "you chose it") if wanted else self._load_zone(zones, series, actual)
        )
        adding = zone == SUM and zone not in series
        if adding:
            total = find_total({name: series[name] for name in actual})
            parts = [name for name in actual if name != total] or list(series)
            rule = f'It is summed at each time over {len(parts)} zones under "{zones.heading}"'
            choice = replace(choice, rows=zones.first_rows)
        else:
            parts = [zone]
            rule = f'Only rows with {listing([zone])} under "{zones.heading}" are used'
            own = zip(zones.rows[zone], zones.first_rows, strict=True)
            rows = [first if row is None else row for row, first in own]
            choice = replace(choice, rows=rows, heading=zone if unit_of(zone) else choice.heading)
        if choice.forecast is not None:
            forecasts = zones.split(choice.forecast)
            choice = replace(choice, forecast=add_up([forecasts[name] for name in parts]))
        elif not adding and (name := self._forecast_for(zone, list(filter(FORECAST, series)))):
            choice = replace(choice, forecast=series[name], forecast_column=one_line(name))
        load = add_up([series[name] for name in parts])
        return replace(choice, load=load, rule=f"{choice.rule} {rule}: {reason}.")

    def _load_zone(
        self, zones: Zones, series: dict[str, Values], actual: list[str]
    ) -> tuple[str, str]:
        if total := find_total({zone: series[zone] for zone in actual}):
            return total, f"they are the sum of the other {len(actual) - 1} zones"
        named = [zone for zone in actual if LOAD(zone)]
        if len(actual) == 1 or (named and len(named) < len(actual)):
            left, reason = choose_load(actual, series.__getitem__)
            if len(left) == 1:
                return left[0], reason
        elif zones.is_plain and actual == list(series) and not any(map(_is_no_zone, actual)):
            return SUM, "none of them is the total of the rest"
        question = (
            f'{self.table.name} has several rows for each time, told apart by "{zones.heading}". '
            f'The load could be any of {listing(list(series))}, or their "{SUM}".'
        )
        raise AmbiguityError(question, "column", [*series, SUM])


def _is_clock_label(heading: str) -> bool:
    """Text that is part of a time, such as EST beside a stamp or `Q1` under Period."""
    return TIME(heading) and not re.search(r"type|kind", heading.lower())


def _is_no_zone(label: str) -> bool:
    """A label that names a total or another quantity must not be added to the rest."""
    return TOTAL(label) or GENERATION(label) or "price" in heading_words(label)
