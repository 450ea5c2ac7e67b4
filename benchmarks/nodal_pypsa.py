"""PyPSA's side of nodal_speed.py. It runs in PyPSA's own environment, and imports no Gridbid.

Reads a grid and its hourly load from an .npz file. For each line on standard input it clears the
day, and prints the cost and the seconds as JSON.
"""

import json
import logging
import sys
import time
import warnings
from importlib import import_module
from typing import Any

import numpy as np


def build(pypsa: Any, grid: Any) -> Any:
    def names(kind: str, positions: Any) -> list[str]:
        return [f"{kind}{position}" for position in positions]

    hours, buses = grid["load"].shape
    network = pypsa.Network()
    network.set_snapshots(range(hours))
    network.add("Bus", names("bus", range(buses)))
    network.add(
        "Load", names("load", range(buses)), bus=names("bus", range(buses)), p_set=grid["load"]
    )
    size = np.maximum(np.maximum(grid["most"], -grid["least"]), 1)
    network.add(
        "Generator",
        names("unit", range(len(size))),
        bus=names("bus", grid["bus"]),
        p_nom=size,
        p_min_pu=grid["least"] / size,
        p_max_pu=grid["most"] / size,
        marginal_cost=grid["cost"],
    )
    network.add(
        "Line",
        names("line", range(len(grid["limit"]))),
        bus0=names("bus", grid["start"]),
        bus1=names("bus", grid["end"]),
        x=1 / grid["susceptance"],
        s_nom=grid["limit"],
    )
    return network


def main() -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    pypsa = import_module("pypsa")
    grid = dict(np.load(sys.argv[1]))
    for _ in sys.stdin:
        network = build(pypsa, grid)
        cpu, wall = time.process_time(), time.perf_counter()
        # The direct interface, with no file in between, is PyPSA's quickest way to HiGHS.
        network.optimize(solver_name="highs", io_api="direct", output_flag=False)
        seconds = {"cpu": time.process_time() - cpu, "wall": time.perf_counter() - wall}
        print(json.dumps(seconds | {"cost": network.objective, "version": pypsa.__version__}))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
