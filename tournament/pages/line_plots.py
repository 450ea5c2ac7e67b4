"""Earnings-line plots as small SVG elements, styled by templates/reports/lines.css.

A report holds twelve for each agent. Written directly, they reflow on a phone and take a small
share of the time and bytes that Matplotlib needs.
"""

import math

from markupsafe import Markup, escape

from classifier.classification import Scenario
from classifier.scenarios import TYPES

_SIZE, _LEFT, _TOP, _BELOW = 150, 38, 4, 17


def line_plot(scenario: Scenario, kind: str = "twins") -> Markup:
    """`kind` is `twins` or `rivals`. Both axes are earnings a period, on one scale."""
    lines = scenario.twins if kind == "twins" else scenario.rivals
    values = [value for point in scenario.points for value in point]
    pad = max((max(values) - min(values)) * 0.08, 50)
    low, high = min(values) - pad, max(values) + pad

    def x(value: float) -> int:
        return round((value - low) / (high - low) * _SIZE)

    parts = [f'<path class="diagonal" d="M0 {_SIZE}L{_SIZE} 0"/>']
    for line in lines:
        start, end = (_SIZE - x(line.intercept + line.slope * edge) for edge in (low, high))
        style = line.name.lower() if line.name in TYPES else "other"
        nearest = " nearest" * (kind == "twins" and line.name == scenario.label)
        parts.append(f'<path class="line {style}{nearest}" d="M0 {start}L{_SIZE} {end}"/>')
    if kind == "twins":
        dots = dict.fromkeys(f"M{x(own)} {_SIZE - x(twin)}h0" for own, twin in scenario.points)
        parts.append(f'<path class="dots {scenario.label.lower()}" d="{"".join(dots)}"/>')

    ticks = "".join(
        f'<text x="{_LEFT + x(tick)}" y="{_TOP + _SIZE + 13}" text-anchor="middle">{label}</text>'
        f'<text x="{_LEFT - 4}" y="{_TOP + _SIZE - x(tick) + 3}" text-anchor="end">{label}</text>'
        for tick, label in _ticks(low, high)
    )
    nearest_name = scenario.label if kind == "twins" else scenario.nearest_rival
    description = f"{scenario.name}: of the {kind}, {nearest_name} is closest to y = x"
    box = f'x="{_LEFT}" y="{_TOP}" width="{_SIZE}" height="{_SIZE}"'
    return Markup(
        f'<svg class="lines" role="img" aria-label="{escape(description)}" '
        f'viewBox="0 0 {_LEFT + _SIZE + 10} {_TOP + _SIZE + _BELOW}">'
        f"<rect {box}/>{ticks}<svg {box}>{''.join(parts)}</svg></svg>"
    )


def _ticks(low: float, high: float) -> list[tuple[int, str]]:
    unit = 10 ** math.floor(math.log10((high - low) / 4))
    step = next(unit * size for size in (1, 2, 5, 10) if (high - low) / (unit * size) <= 4.5)
    ticks = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
    return [(tick, _short(tick).replace("-", "−")) for tick in ticks]


def _short(value: int) -> str:
    if abs(value) >= 1_000_000:
        return f"{value / 1e6:g}M"
    return f"{value / 1000:g}k" if abs(value) >= 1000 else str(value)
