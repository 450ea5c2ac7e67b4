"""The market operator: from the rules, a day's load and the seats' offers to a settled day."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from market.arrays import Flags, Floats, Ints
from market.nodal.case import Case
from market.nodal.dispatch import Dispatcher
from market.nodal.mitigation import Mitigated, mitigate
from market.nodal.network import Network
from market.nodal.problem import Day, Dispatch, System
from market.nodal.rules import NodalRules
from market.nodal.settlement import Settlement, settle

#: $ a MWh: the most that is added to an offer to settle ties.
TIE_BREAK = 1e-4


@dataclass(frozen=True)
class ClearedDay:
    #: As offered, before any mitigation.
    day: Day
    dispatch: Dispatch
    mitigated: list[Mitigated]
    settlement: Settlement


class Operator:
    def __init__(self, rules: NodalRules) -> None:
        self.rules = rules
        self.seat_units = np.array(rules.seat_units)
        self.case = case = _tilted(rules.grid, self.seat_units, rules.cost_slope)
        units, reserves = case.units, rules.reserves
        size = np.maximum(np.abs(units.most), np.abs(units.least))[:, None]
        usual = size * [rules.ramps.regulation, rules.ramps.reserve, rules.ramps.operating]
        able = np.flatnonzero((units.most > units.least) & (units.most > 0))
        self.system = System(
            case,
            Network(case),
            np.where(units.ramps > 0, units.ramps, usual),
            able if reserves.providers == "all" else np.intersect1d(able, self.seat_units),
            rules.shortage_price,
            reserves.shortage_price,
            rules.cost_steps,
        )
        self.competitive = _competitive_lines(rules)
        self._dispatcher = Dispatcher(self.system)
        self._needs = np.array([reserves.regulation, reserves.regulation, reserves.spinning])
        self._reserve_costs = np.array(
            [reserves.up_cost, reserves.down_cost, reserves.spinning_cost], dtype=float
        )

    def clear(self, load: Floats, offers: Floats, tie_seed: int = 0) -> ClearedDay:
        """`load` is the grid's MW by hour; `offers` is seats × (markup, reserve markup)."""
        day, terms = self.day(load, offers, tie_seed), self.rules.mitigation
        solve = partial(self._dispatcher.solve, likely=self._likely_lines)
        if terms.enabled:
            dispatch, record = mitigate(self.system, solve, day, self.competitive, terms.cap)
        else:
            dispatch, record = solve(day), []
        settlement = settle(self.case, day, dispatch, self._reserve_costs)
        return ClearedDay(day, dispatch, record, settlement)

    def day(self, load: Floats, offers: Floats, tie_seed: int = 0) -> Day:
        """Units with no seat offer at cost."""
        buses, units = self.case.buses, len(self.case.units.bus)
        markups, added = np.zeros((2, units))
        markups[self.seat_units], added[self.seat_units] = offers.T
        # A bit generator's raw output, unlike a Generator's, is the same in every NumPy.
        ties = np.random.PCG64(tie_seed).random_raw(units) * 2.0**-64 * TIE_BREAK
        return Day(
            load=load[:, None] * (buses.load / buses.load.sum()) + buses.shunt,
            needs=load[:, None] * self._needs,
            markups=markups,
            reserve_offers=self._reserve_costs + added[:, None] * [1, 0, 1],
            ties=ties,
            enforced=np.ones(len(self.competitive), bool),
        )

    @cached_property
    def _likely_lines(self) -> Ints:
        """From the rules alone, so that no clearing depends on an earlier one."""
        peak = np.array([self.case.buses.load.sum() * self.rules.load.high])
        at_cost = self.day(peak, np.zeros((len(self.seat_units), 2)))
        return np.flatnonzero(self._dispatcher.solve(at_cost).congested[0])


def _competitive_lines(rules: NodalRules) -> Flags:
    lines, zone = rules.grid.lines, rules.grid.buses.zone
    if (listed := rules.mitigation.competitive_lines) is None:
        return np.asarray(zone[lines.start] != zone[lines.end])
    return np.isin(np.arange(len(lines.start)) + 1, listed)


def _tilted(case: Case, units: Ints, slope: float) -> Case:
    """Flat marginal costs tilted about their middle, which keeps the cost of full output."""
    terms, most = case.units.costs.terms.copy(), case.units.most
    flat = units[~terms[2:, units].any(axis=0) & (terms[1, units] > 0)]
    terms[2, flat] = slope * terms[1, flat] / most[flat]
    terms[1, flat] *= 1 - slope
    return replace(case, units=replace(case.units, costs=replace(case.units.costs, terms=terms)))
