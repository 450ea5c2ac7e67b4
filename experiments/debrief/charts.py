"""Small charts, drawn by the template `debrief/_chart.html`.

The lines stretch with the page while the labels stay text, so one chart suits phone and projector.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Point = tuple[float, float]

_SIDE = 1000
_STYLES = 6


class Series(NamedTuple):
    name: str
    points: Sequence[Point]
    dots: bool = False


class Axis(NamedTuple):
    low: float
    step: float
    steps: int

    @classmethod
    def around(cls, values: Sequence[float]) -> "Axis":
        """Round ticks that take in the values, and zero."""
        low, high = min([0, *values]), max([0, *values])
        rough = (high - low or 1) / 5
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        if all(float(value).is_integer() for value in values):
            step = max(step, 1)
        first = math.floor(low / step)
        return cls(first * step, step, max(math.ceil(high / step) - first, 1))

    @property
    def ticks(self) -> list[str]:
        return [figure(self.low + at * self.step) for at in range(self.steps + 1)]

    def place(self, value: float) -> float:
        return _SIDE * (value - self.low) / (self.step * self.steps)


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]

    @cached_property
    def x(self) -> Axis:
        return Axis.around([x for series in self.series for x, _ in series.points])

    @cached_property
    def y(self) -> Axis:
        return Axis.around([y for series in self.series for _, y in series.points])

    @property
    def grid(self) -> str:
        return "".join(
            f"M0 {_SIDE * at / self.y.steps:.0f}H{_SIDE}" for at in range(self.y.steps + 1)
        )

    @property
    def lines(self) -> list[dict[str, str]]:
        """Each has a dash pattern of its own as well as a colour."""
        return [
            {
                "name": series.name,
                "style": f"s{at % _STYLES + 1}{' dots' if series.dots else ''}",
                "path": self._path(series),
            }
            for at, series in enumerate(self.series)
            if series.points
        ]

    @property
    def description(self) -> str:
        """What a screen reader says in place of the picture."""
        parts = [f"{self.y_label}, against {self.x_label}."]
        for name, points, _ in self.series:
            if values := [y for _, y in points]:
                parts.append(f"{name}: between {figure(min(values))} and {figure(max(values))}.")
        return " ".join(parts)

    def _path(self, series: Series) -> str:
        places = [f"{self.x.place(x):.1f} {_SIDE - self.y.place(y):.1f}" for x, y in series.points]
        if series.dots or len(places) == 1:
            return "".join(f"M{place}h0.01" for place in places)
        return "M" + "L".join(places)


def staircase(steps: Iterable[Point]) -> list[Point]:
    """The corners of a curve made of (MW, price) steps, in the order given."""
    corners: list[Point] = []
    total = 0.0
    for mw, price in steps:
        corners += [(total, price), (total + mw, price)]
        total += mw
    return corners


def figure(value: float) -> str:
    """A number to at most two places, such as `1,234.5`."""
    return f"{round(value, 2) + 0:,.2f}".rstrip("0").rstrip(".").replace("-", "−")
