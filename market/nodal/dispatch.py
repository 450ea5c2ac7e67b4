"""The least-cost dispatch of a day, with its prices.

Only ramps tie one hour to the next. So the hours are solved alone, in order of load, each from the
basis of the last; then the runs of hours that break a ramp are solved together. The result is the
optimum of the whole day, and depends on nothing that was solved before.
"""

from functools import cached_property

import numpy as np

from market.arrays import Flags, Ints
from market.errors import InputError
from market.nodal.case import Case
from market.nodal.layout import Layout
from market.nodal.problem import Day, Dispatch, System
from market.nodal.program import TOLERANCE, Program, Terms, UnservedError


class Dispatcher:
    def __init__(self, system: System) -> None:
        self.system = system
        self._firm = Layout(system, shedding=False)

    @cached_property
    def _shedding(self) -> Layout:
        return Layout(self.system, shedding=True)

    def solve(self, day: Day, likely: Ints | None = None) -> Dispatch:
        """`likely` names lines that are apt to be congested, which only saves time."""
        likely = np.empty(0, np.int64) if likely is None else likely[day.enforced[likely]]
        ceiling = self.system.shortage_price or np.inf
        try:
            firm = _solve(Terms(self._firm, day), likely)
            if np.abs(firm.prices).max() <= ceiling:
                return firm
        except UnservedError:
            pass
        try:
            dispatch = _solve(Terms(self._shedding, day), likely)
        except UnservedError as error:
            raise self._hopeless(error) from None
        # One more MW would be shed. Where a unit stands, the dual is kept: it is what holds the
        # unit to its schedule.
        only_load = (day.load >= 0) & (dispatch.unserved >= day.load - TOLERANCE)
        units = self.system.case.units
        only_load[:, units.bus[(units.most != 0) | (units.least != 0)]] = False
        dispatch.prices[only_load] = dispatch.prices[only_load].clip(
            None, self._shedding.shortage_price
        )
        return dispatch

    def _hopeless(self, error: UnservedError) -> InputError:
        case = self.system.case
        loading = np.abs(self.system.network.loop_flows) / case.lines.limit
        cause = f"HiGHS found no dispatch, even with load shed ({error})"
        if (loading > 1).any():
            cause = f"phase shifts overload {case.line_name(int(loading.argmax()))} at any dispatch"
        return InputError(f"{case.source}: {cause}")


def dispatch_hour(case: Case) -> tuple[System, Day, Dispatch]:
    """The case's own load, served at cost, with no reserves or ramps."""
    system = System.energy_only(case)
    day = Day.at_cost(case, (case.buses.load + case.buses.shunt)[None])
    return system, day, Dispatcher(system).solve(day)


def _solve(terms: Terms, likely: Ints) -> Dispatch:
    system, hours = terms.layout.system, len(terms.day.load)
    dispatch = Dispatch.blank(system.case, hours)
    order = np.argsort(terms.day.load.sum(axis=1), kind="stable").tolist()
    program = Program(terms, order[0], 1)
    program.watch(np.zeros_like(likely), likely)
    starts = {}
    for hour in order:
        program.move_to(hour)
        program.solve(dispatch)
        starts[hour] = program.start()

    joined = np.zeros(hours - 1, bool)
    while (steep := _too_steep(dispatch, terms) & ~joined).any():
        joined |= steep
        # The mending of a ramp tends to spill into the hours on either side.
        joined[1:] |= steep[:-1]
        joined[:-1] |= steep[1:]
        for first, last in np.flatnonzero(np.diff(joined, prepend=0, append=0)).reshape(-1, 2):
            if steep[first:last].any():
                run = [starts[hour] for hour in range(first, last + 1)]
                Program.joining(terms, first, run, dispatch).solve(dispatch)

    lines = np.flatnonzero(dispatch.line_prices.any(axis=0))
    factors = system.network.shift_factors(lines)
    dispatch.prices[:] -= np.einsum("hl,lb->hb", dispatch.line_prices[:, lines], factors)
    np.abs(dispatch.ramp_prices, out=dispatch.ramp_prices)
    return dispatch


def _too_steep(dispatch: Dispatch, terms: Terms) -> Flags:
    """For each hour but the last, whether some unit moves too far on the way to the next."""
    moves = np.abs(np.diff(dispatch.output, axis=0))
    return np.asarray((moves > terms.ramp_limits + TOLERANCE).any(axis=1))
