"""The load of each hour of a day: drawn, or taken from an hourly file."""

from dataclasses import replace

import numpy as np

from market.arrays import Floats
from market.draws import Draws, fractions
from market.errors import InputError
from market.load import LoadSeries
from market.nodal.rules import NodalRules

HOURS = 24

#: A summer day, as shares of its peak: lowest at 4:00 and highest at 16:00.
DAY_SHAPE = (0.82 - 0.18 * np.cos((np.arange(HOURS) - 4) * np.pi / 12)).round(4)


class Demand:
    """The whole grid's load. Every bus keeps its share of it from the case."""

    def __init__(self, rules: NodalRules, series: LoadSeries | None, scale: bool) -> None:
        case_load = float(rules.grid.buses.load.sum())
        self._peaks = case_load * rules.load.low, case_load * rules.load.high
        self.series, self.days = None, rules.periods
        self._hourly: Floats | None = None
        means = np.array(self._peaks) * DAY_SHAPE.mean()
        if series is not None:
            self._hourly = hourly = _whole_days(series, rules.periods)
            if scale:
                hourly[:] = (hourly * (self._peaks[1] / hourly.max())).round(3)
            self.series = replace(series, load=hourly.ravel().tolist(), forecast=None)
            self.series.check_against(float(rules.grid.units.most.sum()))
            self.days, means = len(hourly), hourly.mean(axis=1)
        #: The least and the most that a day's mean can be, MW.
        self.range = float(means.min()), float(means.max())

    def of_day(self, draws: Draws, day: int) -> Floats:
        """Games × hours, MW."""
        if self._hourly is not None:
            return np.tile(self._hourly[day - 1], (len(draws.games), 1))
        low, high = self._peaks
        peaks = low + (high - low) * fractions(draws.keys("forecast"), day)
        return (peaks[:, None] * DAY_SHAPE).round(3)


def _whole_days(series: LoadSeries, most: int) -> Floats:
    days = min(most, len(series.load) // HOURS)
    if not days:
        raise InputError(
            f"{series.source}: a day needs {HOURS} rows of load, a row an hour, "
            f"and there are {len(series.load)}"
        )
    hourly = np.array(series.load[: days * HOURS], dtype=float).reshape(days, HOURS)
    if not hourly.any():
        raise InputError(f"{series.source}: the load is zero in every hour")
    return hourly
