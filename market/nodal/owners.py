"""The load that each load-serving entity buys for its customers."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from market.arrays import Floats
from market.nodal.operator import Operator


def customer_shares(operator: Operator) -> Floats:
    """Seats × buses: the share of each bus's load.

    Each owner in turn takes what is left in its unit's zone, and then elsewhere, nearest first.
    """
    rules, case = operator.rules, operator.case
    peak = case.buses.load.clip(0) * rules.load.high
    shares, left = np.zeros((rules.sellers, len(peak))), peak.copy()
    for seat in rules.owners.seats:
        unit = operator.seat_units[seat - 1]
        bus = case.units.bus[unit]
        hops = dijkstra(operator.system.network.graph, False, bus, unweighted=True)
        order = np.lexsort((hops, case.buses.zone != case.buses.zone[bus]))
        wanted = rules.owners.serves * case.units.most[unit]
        taken = np.diff(np.minimum(left[order].cumsum(), wanted), prepend=0)
        shares[seat - 1, order] = taken / peak[order].clip(1e-9)
        left[order] = (left[order] - taken).clip(0)
    return shares
