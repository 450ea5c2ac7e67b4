"""A linear program on HiGHS for some consecutive hours, which gains limits as they are broken."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from market.arrays import Floats, Ints
from market.errors import GridbidError
from market.nodal.layout import Layout
from market.nodal.problem import Day, Dispatch

#: MW by which a limit may be passed.
TOLERANCE = 1e-5

_BASIC = highspy.HighsBasisStatus.kBasic
_OPTIMAL = highspy.HighsModelStatus.kOptimal
#: Most overloads go away once the worst few are mended.
_LINES_AT_ONCE = 40
_NEARLY_FULL = 0.9
_MOST_ROUNDS = 1000
_MOST_CLOSINGS = 80
_NONE = np.empty(0, np.int64)


class UnservedError(GridbidError):
    """No dispatch meets the limits."""


class Terms:
    """One day's numbers for a layout."""

    def __init__(self, layout: Layout, day: Day) -> None:
        self.layout, self.day = layout, day
        self.columns, self.rows = layout.column_terms(day), layout.row_bounds(day)
        system = layout.system
        self.limits = np.where(day.enforced, system.case.lines.limit, np.inf)
        self.load_flows = system.network.flows(-day.load) + system.network.loop_flows
        self.ramp_limits = 60 * system.ramps[:, 2]


@dataclass(frozen=True)
class Start:
    """How one hour was solved alone."""

    basis: Any
    lines: Ints


class Program:
    def __init__(self, terms: Terms, first: int, hours: int) -> None:
        self._terms, self._layout = terms, terms.layout
        self._first, self._hours = first, hours
        layout, span = self._layout, slice(first, first + hours)
        # highspy's type stubs lag behind its methods.
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs = highs
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        # Devex pricing needs no set-up, which matters more than pivots from a warm start.
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        cost, lower, upper = terms.columns[:, span].reshape(3, -1)
        highs.addVars(len(cost), lower, upper)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        #: For each row: its hour from `first`, and its line or the unit that it ramps, or else -1.
        self._hour = self._line = self._unit = _NONE
        matrix, offsets = layout.matrix, np.arange(hours)[:, None]
        self._add_rows(
            terms.rows[:, span].reshape(2, -1),
            np.tile(np.diff(matrix.indptr), hours),
            matrix.indices + offsets * layout.columns,
            np.tile(matrix.data, hours),
            offsets.repeat(layout.rows),
        )
        self._step_columns = (layout.step + offsets * layout.columns).ravel().astype(np.int32)
        self._edges = layout.steps.even_edges(hours)

    @classmethod
    def joining(
        cls, terms: Terms, first: int, starts: Sequence[Start], seen: Dispatch
    ) -> "Program":
        """Several hours together, from the optimum of each alone."""
        program, own = cls(terms, first, len(starts)), terms.layout.rows
        columns, rows, binding = [], [], []
        for hour, start in enumerate(starts):
            states = start.basis.row_status
            columns += start.basis.col_status
            rows += states[:own]
            pairs = zip(start.lines.tolist(), states[own:], strict=True)
            binding += [(hour, line, state) for line, state in pairs if state != _BASIC]
        if binding:
            program.watch(*np.array([row[:2] for row in binding]).T)
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = columns, rows + [row[2] for row in binding]
        basis.valid, basis.alien = True, False
        program._highs.setBasis(basis)
        # A run of so many hours costs more than a few rows that turn out not to be needed.
        span = slice(first, first + len(starts))
        program._limit_ramps(seen.output[span])
        program._watch_overloads(seen.flows[span] * seen.congested.any(axis=0) / _NEARLY_FULL)
        return program

    def start(self) -> Start:
        return Start(self._highs.getBasis(), self._line[self._layout.rows :])

    def move_to(self, hour: int) -> None:
        """Make a program of one hour stand for another, keeping its basis and its lines."""
        self._first, layout = hour, self._layout
        lines = self._line[layout.rows :]
        bounds = np.hstack([self._terms.rows[:, hour], self._line_bounds(hour, lines)])
        self._highs.changeRowsBounds(len(self._line), np.arange(len(self._line)), *bounds)
        if layout.shedding:
            columns = np.concatenate([layout.shed, layout.spill])
            self._highs.changeColsBounds(
                len(columns), columns, *self._terms.columns[1:, hour, columns]
            )
        if layout.steps.closes_in:
            self._set_edges(layout.steps.even_edges(1))

    def watch(self, hours: Ints, lines: Ints) -> None:
        """Add the limit of each line in its hour."""
        layout = self._layout
        factors = layout.system.network.shift_factors(lines)[:, layout.bus] * layout.sign
        kept = np.abs(factors) > 1e-9
        row, column = np.nonzero(kept)
        bounds = self._line_bounds(self._first + hours, lines)
        columns = column + hours[row] * layout.columns
        self._add_rows(bounds, kept.sum(axis=1), columns, factors[kept], hours, line=lines)

    def solve(self, into: Dispatch) -> None:
        """Write these hours of the dispatch, or raise `UnservedError`."""
        layout, steps, closings = self._layout, self._layout.steps, 0
        for _ in range(_MOST_ROUNDS):
            solution = self._run()
            values = np.array(solution.col_value).reshape(self._hours, -1)
            flows = self._flows(values)
            if self._watch_overloads(flows) | self._limit_ramps(values[:, layout.output]):
                continue
            if steps.closes_in and (closings := closings + 1) < _MOST_CLOSINGS:
                edges = steps.closer(self._edges, values[:, steps.curved])
                if edges is not None:
                    self._set_edges(edges)
                    continue
            self._write(into, values, flows, np.array(solution.row_dual))
            return
        raise UnservedError("the dispatch did not settle")

    def _run(self) -> Any:
        highs = self._highs
        highs.run()
        if highs.getModelStatus() not in (_OPTIMAL, highspy.HighsModelStatus.kInfeasible):
            # A warm start can lose its way on a badly scaled network.
            highs.clearSolver()
            highs.run()
        if highs.getModelStatus() != _OPTIMAL:
            raise UnservedError(highs.modelStatusToString(highs.getModelStatus()).lower())
        return highs.getSolution()

    def _flows(self, values: Floats) -> Floats:
        from_load = self._terms.load_flows[self._first : self._first + self._hours]
        return self._layout.flows(values) + from_load

    def _watch_overloads(self, flows: Floats) -> bool:
        limits, watched = self._terms.limits, self._line >= 0
        over = np.abs(flows) > limits + TOLERANCE
        over[self._hour[watched], self._line[watched]] = False
        if not over.any():
            return False
        hours, lines = np.nonzero(over)
        worst = np.argsort(limits[lines] / np.abs(flows[over]), kind="stable")
        worst = worst[: _LINES_AT_ONCE * self._hours]
        self.watch(hours[worst], lines[worst])
        return True

    def _limit_ramps(self, output: Floats) -> bool:
        if self._hours == 1:
            return False
        limits, limited = self._terms.ramp_limits, self._unit >= 0
        steep = np.abs(np.diff(output, axis=0)) > limits + TOLERANCE
        steep[self._hour[limited] - 1, self._unit[limited]] = False
        if not steep.any():
            return False
        # A unit held back in one hour is apt to catch up too fast in the next.
        units = np.flatnonzero(steep.any(axis=0))
        hours, units = np.arange(1, self._hours).repeat(len(units)), np.tile(units, len(steep))
        later = hours * self._layout.columns + units
        self._add_rows(
            np.array([-limits[units], limits[units]]),
            np.full(len(units), 2),
            np.column_stack([later - self._layout.columns, later]),
            np.tile([-1.0, 1.0], len(units)),
            hours,
            unit=units,
        )
        return True

    def _set_edges(self, edges: Floats) -> None:
        self._edges, columns = edges, self._step_columns
        cost, mw = self._layout.step_terms(self._terms.day, edges)
        self._highs.changeColsCost(len(columns), columns, cost.ravel())
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), mw.ravel())

    def _line_bounds(self, hours: Ints | int, lines: Ints) -> Floats:
        limits, from_load = self._terms.limits[lines], self._terms.load_flows[hours, lines]
        return np.array([-limits - from_load, limits - from_load])

    def _add_rows(
        self,
        bounds: Floats,
        sizes: Ints,
        columns: Ints,
        values: Floats,
        hour: Ints,
        line: Ints | int = -1,
        unit: Ints | int = -1,
    ) -> None:
        starts = np.cumsum(sizes) - sizes
        self._highs.addRows(len(sizes), *bounds, len(values), starts, columns.ravel(), values)
        self._hour = np.concatenate([self._hour, hour])
        self._line = np.concatenate([self._line, np.full(len(hour), line)])
        self._unit = np.concatenate([self._unit, np.full(len(hour), unit)])

    def _write(self, into: Dispatch, values: Floats, flows: Floats, duals: Floats) -> None:
        layout, span = self._layout, slice(self._first, self._first + self._hours)
        into.output[span], into.flows[span] = values[:, layout.output], flows
        into.reserves[span, layout.system.providers] = values[:, layout.reserve]
        into.reserve_shortfall[span] = values[:, layout.short]
        if layout.shedding:
            into.unserved[span] = values[:, layout.shed] - values[:, layout.spill]
        own = duals[: self._hours * layout.rows].reshape(self._hours, -1)
        # The lines' part of each price is added once the whole day is solved.
        into.prices[span] = own[:, layout.system.network.island]
        into.reserve_prices[span] = own[:, layout.need]
        into.reserve_prices[span, 0] += own[:, layout.need[2]]
        for prices, index in ((into.line_prices, self._line), (into.ramp_prices, self._unit)):
            rows = index >= 0
            prices[span] = 0
            prices[self._first + self._hour[rows], index[rows]] = -duals[rows]
