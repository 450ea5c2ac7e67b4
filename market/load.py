"""Load that comes from a file, and load that is drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from market.arrays import Floats, Keys, compiled
from market.draws import Draws, fraction
from market.errors import InputError
from market.rules import Section

MAX_MW = 1_000_000

#: A series whose mean is more than this many times the capacity is taken for a mistake.
FAR_BEYOND = 1.5


class LoadRules(Section):
    mean: float = Field(gt=0, le=MAX_MW, strict=True, description="Mean forecast, MW")
    spread: float = Field(ge=0, strict=True, description="The forecast's range either way, MW")
    error: float = Field(ge=0, strict=True, description="The largest forecast error, MW")

    @model_validator(mode="after")
    def _never_negative(self) -> Self:
        if self.spread + self.error > self.mean:
            raise ValueError(
                f"spread ({self.spread:g}) and error ({self.error:g}) together exceed "
                f"mean ({self.mean:g}), so load could fall below zero"
            )
        return self


@dataclass(frozen=True)
class LoadSeries:
    """Actual load in MW, a value a period. A forecast of None is drawn within the rules' error."""

    load: Sequence[float]
    forecast: Sequence[float | None] | None = None
    source: str = "load"

    def __post_init__(self) -> None:
        if not len(self.load):
            raise InputError(f"{self.source}: there is no load in it")
        if self.forecast is not None and len(self.forecast) != len(self.load):
            raise InputError(f"{self.source}: load and forecast differ in length")
        for name, values in (("load", self.load), ("forecast", self.forecast)):
            for period, value in enumerate(() if values is None else values, 1):
                if (value is None and name == "load") or (value and not 0 <= value < 1e12):
                    raise InputError(
                        f"{self.source}, period {period}: the {name} is {value}, "
                        "and should be a number from 0 up"
                    )

    def head(self, periods: int) -> "LoadSeries":
        """The first periods, as plain lists."""
        forecast = None
        if self.forecast is not None:
            forecast = [None if mw is None else float(mw) for mw in self.forecast[:periods]]
        return replace(self, load=[float(mw) for mw in self.load[:periods]], forecast=forecast)

    def scaled(self, rules: LoadRules) -> "LoadSeries":
        """Map load and forecast, by one straight line, onto the range of the rules' forecasts."""
        known = [*self.load, *(mw for mw in self.forecast or () if mw is not None)]
        low, high = min(known), max(known)
        slope = 2 * rules.spread / (high - low) if high > low else 0.0

        def scale(mw: float) -> float:
            return round(rules.mean + slope * (mw - (low + high) / 2), 3)

        forecast = self.forecast and [None if mw is None else scale(mw) for mw in self.forecast]
        return replace(self, load=[scale(mw) for mw in self.load], forecast=forecast)

    def check_against(self, capacity: float) -> None:
        mean = sum(self.load) / len(self.load)
        if mean > FAR_BEYOND * capacity:
            raise InputError(
                f"{self.source}: its load averages {mean:,.0f} MW, far beyond the market's "
                f"{capacity:,.0f} MW. Scale it onto the rules' range with --scale-load"
            )

    def as_data(self) -> dict[str, Any]:
        """JSON data, which `LoadSeries(**data)` reads back."""
        plain = self.head(len(self.load))
        return {"load": plain.load, "forecast": plain.forecast, "source": self.source}


def draw_load(
    rules: LoadRules, series: LoadSeries | None, draws: Draws, period: int
) -> tuple[Floats, Floats]:
    """Each game's forecast and actual load for one period, to the kW."""
    load = math.nan if series is None else float(series.load[period - 1])
    given = series and series.forecast and series.forecast[period - 1]
    forecast = float(given) if isinstance(given, int | float) else math.nan
    ranges = float(rules.mean), float(rules.spread), float(rules.error)
    return _draw(draws.keys("forecast"), draws.keys("error"), period, ranges, forecast, load)


@compiled
def _draw(
    forecast_keys: Keys,
    error_keys: Keys,
    period: int,
    ranges: tuple[float, float, float],
    given_forecast: float,
    given_load: float,
) -> tuple[Floats, Floats]:
    """What is not given is NaN. In NumPy, this took a small batch longer than its clearing."""
    mean, spread, most_error = ranges
    forecasts, loads = np.empty(len(error_keys)), np.empty(len(error_keys))
    for game in range(len(error_keys)):
        error = (2 * fraction(error_keys[game], period) - 1) * most_error
        forecast, load = given_forecast, given_load
        if math.isnan(load):
            forecast = mean + (2 * fraction(forecast_keys[game], period) - 1) * spread
            load = forecast + error
        elif math.isnan(forecast):
            forecast = max(load - error, 0)
        forecasts[game], loads[game] = np.rint(forecast * 1000) / 1000, np.rint(load * 1000) / 1000
    return forecasts, loads
