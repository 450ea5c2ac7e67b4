"""The grid as a seat is shown it: places with a price, and links that may be congested.

A place is a bus. In a large grid it is all the buses nearest to one, which keeps the picture
legible and each seat's stored results small.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from market.arrays import Floats
from market.nodal.operator import Operator
from market.nodal.problem import Dispatch

MOST_PLACES = 16


class GridMap:
    def __init__(self, operator: Operator) -> None:
        self._case = case = operator.case
        self._competitive = operator.competitive
        graph, in_service = operator.system.network.graph, case.buses.in_service
        # Start from the heaviest load, and go on with the bus that is farthest from all so far.
        centres = [int(np.where(in_service, case.buses.load, -np.inf).argmax())]
        hops = [dijkstra(graph, False, centres[0], unweighted=True)]
        weight = np.sqrt(case.buses.load.clip(0) + case.buses.load.mean()) * in_service
        while len(centres) < min(MOST_PLACES, in_service.sum()):
            centres.append(int((np.min(hops, axis=0).clip(None, 1e6) * weight).argmax()))
            hops.append(dijkstra(graph, False, centres[-1], unweighted=True))
        order = np.argsort(centres)
        self._centres = np.array(centres)[order]
        #: By bus.
        self.place = np.array(hops)[order].argmin(axis=0)
        self._sizes = np.bincount(self.place, in_service)
        ends = np.sort(self.place[[case.lines.start, case.lines.end]], axis=0).T
        self._lines: dict[tuple[int, int], list[int]] = {}
        for line in np.flatnonzero(case.lines.susceptance).tolist():
            self._lines.setdefault(tuple(ends[line].tolist()), []).append(line)
        self._names = names = case.buses.number[self._centres].tolist()
        self.columns = {
            f"price_{name}": f"The day's mean price {self._where(at)}, $ a MWh"
            for at, name in enumerate(names)
        } | {
            self._link_column(a, b): f"Hours with a line congested {self._where(a, b)}"
            for a, b in self._lines
        }

    def cells(self, dispatch: Dispatch) -> Floats:
        """A value for each of `columns`."""
        prices = dispatch.prices.mean(axis=0) * self._case.buses.in_service
        congested = dispatch.congested
        hours = [congested[:, lines].any(axis=1).sum() for lines in self._lines.values()]
        return np.concatenate([np.bincount(self.place, prices) / self._sizes, hours])

    @cached_property
    def drawing(self) -> dict[str, Any]:
        """JSON data. Positions run from 0 to 1, and a link may lie within one place."""
        load = np.bincount(self.place, self._case.buses.load)
        spots = _spread(len(self._names), list(self._lines)).round(3).tolist()
        places = [
            {"bus": name, "buses": int(size), "load": round(mw, 1), "x": x, "y": y}
            for name, size, mw, (x, y) in zip(
                self._names, self._sizes, load.tolist(), spots, strict=True
            )
        ]
        links = [
            {
                "ends": list(ends),
                "column": self._link_column(*ends),
                "lines": [line + 1 for line in lines],
                "competitive": bool(self._competitive[lines].all()),
            }
            for ends, lines in self._lines.items()
        ]
        return {"places": places, "links": links}

    def _link_column(self, first: int, second: int) -> str:
        return f"congested_{self._names[first]}_{self._names[second]}"

    def _where(self, place: int, other: int | None = None) -> str:
        near = bool(self._sizes.max() > 1)
        if other in (None, place):
            return f"{'round' if near else 'at'} bus {self._names[place]}"
        buses = f"buses {self._names[place]} and {self._names[other]}"
        return f"between {'the regions of ' * near}{buses}"


def _spread(count: int, links: list[tuple[int, int]]) -> Floats:
    """Positions whose distances follow the number of links between them (stress majorization)."""
    joined = np.zeros((count, count))
    for first, second in links:
        joined[first, second] = first != second
    apart = dijkstra(joined, directed=False)
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    weights = np.divide(1, apart**2, out=np.zeros_like(apart), where=apart > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    centring = np.eye(count) - 1 / count
    vectors = np.linalg.eigh(-centring @ apart**2 @ centring)[1]
    # A nudge parts the places that classical scaling puts on one spot.
    turn = np.arange(count) * 2.4
    spots = vectors[:, [-1, -min(2, count)]] + 0.05 * np.column_stack([np.cos(turn), np.sin(turn)])
    for _ in range(100):
        pull = weights * apart / np.linalg.norm(spots[:, None] - spots, axis=2).clip(1e-9)
        spots = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ spots
    spots = spots @ np.linalg.eigh(spots.T @ spots)[1][:, ::-1]
    spots *= np.where(spots[0] > 0, -1, 1)
    span = np.ptp(spots, axis=0)
    return np.where(span > 0.3, (spots - spots.min(axis=0)) / span.clip(0.3), 0.5)
