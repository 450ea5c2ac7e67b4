"""The route map: between two zones, power always takes the same lines at the same charge."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from market.auction import CENTS_PER_DOLLAR
from market.dutch.parts import Line


class Route(NamedTuple):
    #: Cents a MWh.
    charge: int
    #: Line n is arc 2n from its start to its end, and arc 2n + 1 the other way.
    arcs: tuple[int, ...]


def zones_of(lines: Sequence[Line]) -> list[str]:
    return list(dict.fromkeys(zone for line in lines for zone in (line.start, line.end)))


def routes_from(origin: str, lines: Sequence[Line]) -> dict[str, Route]:
    """The cheapest way to each zone that can be reached; of equals, that with fewest lines."""
    routes: dict[str, Route] = {}
    queue: list[tuple[int, int, tuple[int, ...], str]] = [(0, 0, (), origin)]
    while queue:
        charge, length, arcs, zone = heappop(queue)
        if zone in routes:
            continue
        routes[zone] = Route(charge, arcs)
        for number, line in enumerate(lines):
            if zone in (line.start, line.end):
                backward = zone == line.end
                total = charge + round(line.charge * CENTS_PER_DOLLAR)
                beyond = line.start if backward else line.end
                heappush(queue, (total, length + 1, (*arcs, 2 * number + backward), beyond))
    return routes
