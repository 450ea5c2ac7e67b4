"""The projector's chart of the mean price."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from experiments.live.models import Game, Period

SHOWN_PERIODS = 40


class Trend(NamedTuple):
    first: int
    last: int
    price: float
    bottom: float
    top: float
    #: For an SVG of 1000 by 100.
    points: str


def price_trend(games: Sequence[Game]) -> Trend | None:
    """Only of periods that all have cleared, or it would hint at load that is yet to come."""
    last = min((game.cleared for game in games), default=0)
    if last < 2 or len({game.round for game in games}) > 1:
        return None
    first = max(1, last - SHOWN_PERIODS + 1)
    periods = Period.objects.filter(game__in=games, number__range=(first, last))
    prices = defaultdict(list)
    for number, price in periods.order_by("number").values_list("number", "totals__price"):
        if price is not None:
            prices[number].append(price)
    means = {number: fmean(values) for number, values in prices.items()}
    if last not in means:
        return None
    bottom = 10 * math.floor(min(means.values()) / 10)
    top = 10 * math.floor(max(means.values()) / 10) + 10
    points = " ".join(
        f"{1000 * (number - first) / (last - first):.0f},{100 * (top - mean) / (top - bottom):.1f}"
        for number, mean in means.items()
    )
    return Trend(first, last, means[last], bottom, top, points)
