"""The load of each hour of a day, drawn or from a file."""

import numpy as np

from market.arrays import Floats
from market.draws import Draws
from market.errors import InputError
from market.load import LoadRules, LoadSeries
from market.portfolio.rules import HOURS, PortfolioRules


def _day_shape() -> Floats:
    """A night trough, a morning shoulder and an evening peak. Its mean is 0, and its peak 1."""
    hour = np.arange(HOURS)
    shape = np.interp(hour, (0, 3, 5, 9, 15, 18, 20, 23), (2, 0, 1, 7, 7, 12, 9, 4))
    centred: Floats = (shape - shape.mean()) / (shape.max() - shape.mean())
    return centred


DAY_SHAPE = _day_shape()
PEAK_HOUR = int(DAY_SHAPE.argmax())


class Demand:
    """A load series has a row an hour. Only whole days are played."""

    def __init__(
        self, rules: PortfolioRules, capacity: float, series: LoadSeries | None, scale: bool
    ) -> None:
        self._mean, self._spread, self._error = rules.load.levels(capacity)
        self._shape = 1 + rules.load.swing * DAY_SHAPE
        self.days = rules.periods
        if series is not None:
            self.days = min(rules.periods, len(series.load) // HOURS)
            if not self.days:
                raise InputError(
                    f"{series.source}: this market reads a row an hour, and {len(series.load)} "
                    "rows are less than a day"
                )
            series = series.head(self.days * HOURS)
            series = series.scaled(self._range()) if scale else series
            series.check_against(capacity)
        self.series = series

    def _range(self) -> LoadRules:
        low = (self._mean - self._spread) * self._shape.min()
        high = (self._mean + self._spread) * self._shape.max()
        return LoadRules.model_construct(mean=(high + low) / 2, spread=(high - low) / 2, error=0)

    def day(self, draws: Draws, period: int) -> tuple[Floats, Floats]:
        """Games × hours of the forecast, and of the actual load."""
        error = draws.uniform("error", period, self._error)[:, None]
        if self.series is None:
            level = self._mean + draws.uniform("forecast", period, self._spread)[:, None]
            return (level * self._shape).round(3), ((level + error) * self._shape).round(3)
        hours = slice((period - 1) * HOURS, period * HOURS)
        load = np.tile(np.array(self.series.load[hours], float), (len(error), 1))
        forecast = np.maximum(load - error, 0)
        if self.series.forecast is not None:
            given = np.array(self.series.forecast[hours], float)
            forecast = np.where(np.isnan(given), forecast, given)
        return forecast.round(3), load.round(3)
