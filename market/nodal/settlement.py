"""Who pays and who is paid for a day, in dollars."""

from dataclasses import dataclass

import numpy as np

from market.arrays import Floats
from market.nodal.case import Case
from market.nodal.problem import Day, Dispatch


@dataclass(frozen=True)
class Settlement:
    #: By unit.
    energy_revenue: Floats
    reserve_revenue: Floats
    cost: Floats
    #: By bus. Load pays its bus's price, and shares each hour's reserves by the MWh.
    served: Floats
    energy_payment: Floats
    reserve_payment: Floats
    #: What the lines earn by carrying power from one price to another.
    congestion_rent: float

    @property
    def profit(self) -> Floats:
        return self.energy_revenue + self.reserve_revenue - self.cost

    @property
    def payment(self) -> Floats:
        return self.energy_payment + self.reserve_payment


def settle(case: Case, day: Day, dispatch: Dispatch, reserve_costs: Floats) -> Settlement:
    prices, served = dispatch.prices, day.load - dispatch.unserved
    for_reserves = (dispatch.reserves * dispatch.reserve_prices[:, None]).sum(axis=2)
    holding = (dispatch.reserves * reserve_costs).sum(axis=2)
    demand = day.load.clip(0)
    shares = demand / demand.sum(axis=1, keepdims=True).clip(1e-9)
    rises = prices[:, case.lines.end] - prices[:, case.lines.start]
    return Settlement(
        energy_revenue=(prices[:, case.units.bus] * dispatch.output).sum(axis=0),
        reserve_revenue=for_reserves.sum(axis=0),
        cost=(case.units.costs.total(dispatch.output) + holding).sum(axis=0),
        served=served.sum(axis=0),
        energy_payment=(prices * served).sum(axis=0),
        reserve_payment=(shares * for_reserves.sum(axis=1, keepdims=True)).sum(axis=0),
        congestion_rent=float(np.sum(dispatch.flows * rises)),
    )
