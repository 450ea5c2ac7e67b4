"""What a dispatch is given, and what it gives."""

from dataclasses import dataclass

import numpy as np

from market.arrays import Flags, Floats, Ints
from market.nodal.case import Case
from market.nodal.network import Network

RESERVES = ("regulation_up", "regulation_down", "spinning")
DELIVERY_MINUTES = 10

#: A quantity or a shadow price below this is the solver's rounding.
NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class System:
    """What stays the same from day to day."""

    case: Case
    network: Network
    #: Units × (regulation, reserve, operating), in MW a minute.
    ramps: Floats
    #: The units that offer reserves.
    providers: Ints
    #: $ a MWh for load that is not served, and $ a MW for reserve that is not held. With no
    #: shortage price, load is shed only where no dispatch can serve it.
    shortage_price: float | None = None
    reserve_shortage_price: float = 0.0
    #: The steps in which a curved cost is offered; 0 for the curve itself.
    cost_steps: int = 0

    @classmethod
    def energy_only(cls, case: Case) -> "System":
        unlimited = np.full((len(case.units.bus), 3), np.inf)
        return cls(case, Network(case), unlimited, np.empty(0, np.int64))


@dataclass(frozen=True)
class Day:
    """Any number of hours, with the offers for them."""

    #: Hours × buses, MW.
    load: Floats
    #: Hours × `RESERVES`, MW.
    needs: Floats
    #: By unit: the share added to marginal cost.
    markups: Floats
    #: Units × `RESERVES`, $ a MW.
    reserve_offers: Floats
    #: By unit: a sliver of a cent on every offer, which settles ties.
    ties: Floats
    #: By line: whether its limit holds.
    enforced: Flags

    @classmethod
    def at_cost(cls, case: Case, load: Floats) -> "Day":
        zeros, every_line = np.zeros(len(case.units.bus)), np.ones(len(case.lines.limit), bool)
        no_needs, free = np.zeros((len(load), 3)), np.zeros((len(zeros), 3))
        return cls(load, no_needs, zeros, free, zeros, every_line)


@dataclass(frozen=True)
class Dispatch:
    """The first axis of every array is the hour."""

    #: By unit, MW.
    output: Floats
    #: By unit and reserve, MW.
    reserves: Floats
    #: By bus, $ a MWh.
    prices: Floats
    #: By reserve, $ a MW.
    reserve_prices: Floats
    #: By line, MW from its first bus to its second.
    flows: Floats
    #: By line: what one more MW of its limit would save, with the sign of its flow.
    line_prices: Floats
    #: By unit: what one more MW of ramp into this hour would save.
    ramp_prices: Floats
    #: By bus, MW: load that is not served or, below zero, output that nothing can take.
    unserved: Floats
    #: By reserve, MW. The shortfall of spinning reserve counts regulation up toward it.
    reserve_shortfall: Floats

    @classmethod
    def blank(cls, case: Case, hours: int) -> "Dispatch":
        units, buses, lines = len(case.units.bus), len(case.buses.number), len(case.lines.limit)
        shapes = [units], [units, 3], [buses], [3], [lines], [lines], [units], [buses], [3]
        return cls(*(np.zeros((hours, *shape)) for shape in shapes))

    @property
    def congested(self) -> Flags:
        return np.abs(self.line_prices) > NEGLIGIBLE
