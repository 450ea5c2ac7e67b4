"""The DC power flow: from injections at buses to flows on lines."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from market.arrays import Floats, Ints
from market.errors import InputError
from market.nodal.case import Case


class Network:
    """Each island's first bus is its reference. No price or balanced flow depends on that."""

    def __init__(self, case: Case) -> None:
        lines, buses = case.lines, len(case.buses.number)
        live = np.flatnonzero(lines.susceptance)
        ends = np.concatenate([lines.start[live], lines.end[live]])
        incidence = sparse.csr_array(
            (np.repeat([1.0, -1.0], len(live)), (np.tile(live, 2), ends)),
            shape=(len(lines.start), buses),
        )
        self.graph = sparse.csr_array(
            (np.ones(len(live)), (lines.start[live], lines.end[live])), shape=(buses, buses)
        )
        self.islands, labels = connected_components(self.graph, directed=False)
        self.island: Ints = labels.astype(np.int64)
        self._free = np.ones(buses)
        self._free[np.unique(self.island, return_index=True)[1]] = 0
        free = sparse.diags_array(self._free)
        self._flow_by_angle = (sparse.diags_array(lines.susceptance) @ incidence @ free).tocsr()
        admittance = free @ incidence.T @ self._flow_by_angle + sparse.diags_array(1 - self._free)
        try:
            self._solve = splu(admittance.tocsc()).solve
        except RuntimeError:
            raise InputError(f"{case.source}: the reactances of its lines cancel out") from None
        shifted = -lines.susceptance * lines.shift
        #: What the phase shifters drive round the network when nothing is injected.
        self.loop_flows: Floats = shifted - self.flows(incidence.T @ shifted)
        self._factors: dict[int, Floats] = {}

    def flows(self, injections: Floats) -> Floats:
        """The MW that injections add to each line. Hours, if any, are the first axis."""
        flows: Floats = (self._flow_by_angle @ self._solve((injections * self._free).T)).T
        return flows

    def shift_factors(self, lines: Ints) -> Floats:
        """Lines × buses: the flow from one MW injected. Only the lines asked for are worked out."""
        for line in lines.tolist():
            if line not in self._factors:
                self._factors[line] = self._solve(self._flow_by_angle[[line]].toarray()[0])
        rows = [self._factors[line] for line in lines.tolist()]
        return np.array(rows).reshape(len(lines), len(self._free))
