"""The columns and rows of one hour's linear program, without line limits or ramps."""

from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from scipy import sparse

from market.arrays import Floats, Ints
from market.nodal.problem import DELIVERY_MINUTES, Day, System
from market.nodal.steps import Steps

#: $ a MWh, where the system names no shortage price and load must still be shed.
LAST_RESORT_PRICE = 10_000.0

#: Up to here a table of every shift factor is quicker than the sparse solver.
_MOST_DENSE_FACTORS = 100_000


def _ranges(*sizes: int) -> list[Ints]:
    return [np.arange(start, end) for start, end in pairwise([0, *accumulate(sizes)])]


class Layout:
    """With `shedding`, every bus can shed load and spill output, at the shortage price."""

    def __init__(self, system: System, shedding: bool) -> None:
        self.system, self.shedding = system, shedding
        units, providers = system.case.units, len(system.providers)
        self.steps = steps = Steps(units, system.cost_steps)
        self.shortage_price = system.shortage_price or LAST_RESORT_PRICE
        buses = np.arange(len(system.case.buses.number) * shedding)
        sizes = len(units.bus), len(buses), len(buses), len(steps.place), 3 * providers, 3
        self.output, self.shed, self.spill, self.step, reserve, self.short = _ranges(*sizes)
        self.reserve = reserve.reshape(providers, 3)
        self.columns = sum(sizes)
        #: The leading columns put power in at a bus, or take it out.
        self.bus = np.concatenate([units.bus, buses, buses])
        self.sign = np.repeat([1.0, 1.0, -1.0], sizes[:3])
        counts = system.network.islands, len(steps.units), providers, providers, providers, 3
        self.balance, self._sum, self._head, self._foot, self._delivery, self.need = _ranges(
            *counts
        )
        self.rows = sum(counts)
        self.matrix = self._matrix()
        self._to_buses = sparse.csr_array(
            (self.sign, (np.arange(len(self.bus)), self.bus)),
            shape=(len(self.bus), len(system.case.buses.number)),
        )
        self._to_lines = None
        if len(self.bus) * len(system.case.lines.limit) <= _MOST_DENSE_FACTORS:
            self._to_lines = system.network.flows(self._to_buses.toarray()).copy()

    def flows(self, values: Floats) -> Floats:
        """Hours × lines: the MW that the columns' values add to each line."""
        injected = values[:, : len(self.bus)]
        if self._to_lines is None:
            return self.system.network.flows(injected @ self._to_buses)
        # Not `@`, whose last bits can depend on how many threads BLAS has.
        flows: Floats = np.einsum("hc,cl->hl", injected, self._to_lines)
        return flows

    def _matrix(self) -> Any:
        system, steps = self.system, self.steps
        up, down, spin = self.reserve.T
        ramps = system.ramps[system.providers]
        entries: list[tuple[Any, Any, Any]] = [
            (system.network.island[self.bus], np.arange(len(self.bus)), self.sign),
            (self._sum, steps.units, 1),
            (self._sum[steps.place], self.step, -1),
            *((self._head, columns, 1) for columns in (system.providers, up, spin)),
            (self._foot, system.providers, 1),
            (self._foot, down, -1),
            # In MW of spinning reserve, which keeps the numbers near 1.
            (self._delivery, up, ramps[:, 1] / ramps[:, 0]),
            (self._delivery, spin, 1),
            *(
                (self.need[need], part, 1)
                for need, part in ((0, up), (1, down), (2, up), (2, spin))
            ),
            (self.need, self.short, 1),
        ]
        spread = [np.broadcast_arrays(*entry) for entry in entries]
        rows, columns, values = map(np.concatenate, zip(*spread, strict=True))
        return sparse.csr_array((values, (rows, columns)), shape=(self.rows, self.columns))

    def column_terms(self, day: Day) -> Floats:
        """(cost, lower, upper) × hours × columns."""
        system, units, hours = self.system, self.system.case.units, len(day.load)
        cost, lower, upper = terms = np.zeros((3, hours, self.columns))
        upper[:] = np.inf
        cost[:, self.output] = marked_up(self.steps.flat_cost, day.markups) + day.ties
        lower[:, self.output], upper[:, self.output] = units.least, units.most
        cost[:, self.step], upper[:, self.step] = self.step_terms(day, self.steps.even_edges(1))
        cost[:, self.reserve] = (day.reserve_offers + day.ties[:, None])[system.providers]
        upper[:, self.reserve[:, 1]] = DELIVERY_MINUTES * system.ramps[system.providers, 0]
        cost[:, self.short] = system.reserve_shortage_price
        if self.shedding:
            cost[:, self.shed] = cost[:, self.spill] = self.shortage_price
            pumped = np.bincount(units.bus, (-units.most).clip(0), len(self.shed))
            made = np.bincount(units.bus, units.most.clip(0), len(self.shed))
            upper[:, self.shed] = day.load.clip(0) + pumped
            upper[:, self.spill] = (-day.load).clip(0) + made
        return terms

    def step_terms(self, day: Day, edges: Floats) -> tuple[Floats, Floats]:
        """Hours × steps: the offered price of each, and its MW."""
        mw, cost = self.steps.between(edges)
        return marked_up(cost, day.markups[self.steps.units[self.steps.place]]), mw

    def row_bounds(self, day: Day) -> Floats:
        """(lower, upper) × hours × rows."""
        system, units = self.system, self.system.case.units
        lower, upper = bounds = np.full((2, len(day.load), self.rows), np.inf)
        lower *= -1
        bounds[:, :, self.balance] = [np.bincount(system.network.island, mw) for mw in day.load]
        bounds[:, :, self._sum] = units.least[self.steps.units]
        upper[:, self._head] = units.most[system.providers]
        lower[:, self._foot] = units.least[system.providers]
        upper[:, self._delivery] = DELIVERY_MINUTES * system.ramps[system.providers, 1]
        lower[:, self.need] = day.needs
        lower[:, self.need[2]] += day.needs[:, 0]
        return bounds


def marked_up(cost: Floats, markup: Floats | float) -> Floats:
    """A marginal cost below zero is offered as it is."""
    return cost + markup * np.maximum(cost, 0)
