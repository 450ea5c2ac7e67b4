"""Picks the load and its forecast out of a file's columns and zones."""

from dataclasses import dataclass, replace

from market.errors import InputError
from market.tables.ambiguity import AmbiguityError
from market.tables.headings import (
    ADJUSTED,
    FORECAST,
    GENERATION,
    KIND,
    LOAD,
    PLACE,
    TOTAL,
    bare,
    heading_words,
    is_other_quantity,
    unit_of,
)
from market.tables.load_columns import LoadColumns
from market.tables.series import Values, Zones, add_up, choose_load, find_total, match_name
from market.text import listing

SUM = "sum"
EVERY_ROW = "rows"
#: A zone this near to the sum of the rest may be their total, with losses or a zone left out.
_NEARLY = 0.03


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


class LoadChooser:
    def __init__(self, columns: LoadColumns) -> None:
        self.table = columns.table
        self._columns = columns
        self._amounts = columns.amounts
        self._zones = columns.zones
        self._read: dict[str, Values] = {}
        self._place = {heading: column for column, heading in enumerate(self.table.headers)}
        self.choices = columns.amounts + columns.forecasts
        if self._zones:
            self.choices += [*self._zones.rows, SUM, EVERY_ROW]
        elif len(self._amounts) > 1:
            self.choices.append(SUM)

    def choose(self, wanted: str | None) -> Choice:
        zone, zones = None, self._zones
        keyword = wanted.lower() if wanted and wanted not in self._place else None
        if keyword == SUM and not zones:
            return self._sum_of_columns()
        if keyword == SUM:
            wanted, zone = None, SUM
        elif keyword == EVERY_ROW:
            wanted = zones = None
        elif wanted:
            wanted, zone = self._resolve(wanted)
        name, reason = (wanted, "you chose it") if wanted else self._load_column()
        rows = list(range(len(self.table.rows)))
        choice = Choice(self._values(name), name, name, f'The load is "{name}": {reason}.', rows)
        if forecast := self._forecast_for(name, self._columns.forecasts):
            choice = replace(choice, forecast=self._values(forecast), forecast_column=forecast)
        return self._across_zones(choice, zones, zone) if zones else choice

    def _values(self, name: str) -> Values:
        if name not in self._read:
            self._read[name] = self.table.numbers(self._place[name])
        return self._read[name]

    def _load_column(self) -> tuple[str, str]:
        numeric, unreadable = self._columns.numeric, self._columns.unreadable
        if unreadable and not any(map(LOAD, self._amounts)):
            return unreadable[0], "its name says load"  # reading it names the first bad cell
        left, reason = choose_load(self._amounts, self._values)
        if len(left) == 1 and (LOAD(left[0]) or not GENERATION(left[0])):
            return left[0], reason
        name = self.table.name
        if len(left) > 1:
            choices = left if self._zones else [*left, SUM]
            adding = "" if self._zones else f', or their "{SUM}"'
            question = f"{name}: the load could be any of {listing(left)}{adding}."
            raise AmbiguityError(question, "column", choices)
        if numeric:
            question = f"{name} has no column of actual load, only {listing(numeric)}."
            raise AmbiguityError(question, "column", numeric)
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
            and not (is_other_quantity(name) or "temp" in name.lower())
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
            self._note_absent(zones, parts)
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
            choice = replace(choice, forecast=series[name], forecast_column=name)
        load = add_up([series[name] for name in parts])
        return replace(choice, load=load, rule=f"{choice.rule} {rule}: {reason}.")

    def _load_zone(
        self, zones: Zones, series: dict[str, Values], actual: list[str]
    ) -> tuple[str, str]:
        if total := find_total({zone: series[zone] for zone in actual}):
            return total, f"they are the sum of the other {len(actual) - 1} zones"
        loads = [zone for zone in actual if not is_other_quantity(zone) and not GENERATION(zone)]
        if len(actual) == 1 or (len(loads) == 1 and LOAD(loads[0])):
            return (loads or actual)[0], "no other rows hold actual load"
        # Labels that name totals or other quantities must not be added to the rest.
        alike = len(set(map(LOAD, loads))) == 1 and not any(
            TOTAL(zone) or (LOAD(zone) and ADJUSTED(zone)) for zone in loads
        )
        are_places = PLACE(zones.heading) or (self._columns.has_dates and not KIND(zones.heading))
        alike = alike and are_places and zones.is_plain and loads == list(series)
        if alike and not find_total(series, _NEARLY):
            return SUM, "none of them is the total of the rest"
        question = (
            f'{self.table.name} has several rows for each time, told apart by "{zones.heading}". '
            f'The load could be any of {listing(list(series))}, their "{SUM}", '
            f'or all "{EVERY_ROW}" as they stand.'
        )
        raise AmbiguityError(question, "column", [*series, SUM, EVERY_ROW])

    def _note_absent(self, zones: Zones, parts: list[str]) -> None:
        absent = [zone for zone in parts if None in zones.rows[zone]]
        if not absent:
            return
        lacking = f'"{zones.heading}" lacks {listing(absent, 5)} at some times'
        if all(None in rows for rows in zip(*(zones.rows[z] for z in absent), strict=True)):
            raise InputError(f"{self.table.name}: {lacking}, and no time has every zone to add up.")
        self.table.notices.append(f"{lacking}. Those times have no load.")
