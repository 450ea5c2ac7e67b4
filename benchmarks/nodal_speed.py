"""Clears the same 24 hours of the 240-bus western case with Gridbid and with PyPSA, both on HiGHS.

    python -m venv /tmp/pypsa && /tmp/pypsa/bin/pip install pypsa highspy
    python benchmarks/nodal_speed.py /tmp/pypsa/bin/python

The two take turns. Both start from a grid in memory and end with dispatch and prices; Gridbid's
time includes factorizing the network, with nothing kept from an earlier turn. The first turn of
each is not counted. Exits with 1 if the costs differ or Gridbid is not 10 times as fast.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np

from market.arrays import Floats
from market.nodal.case import Case
from market.nodal.demand import DAY_SHAPE
from market.nodal.dispatch import Dispatcher
from market.nodal.library import read_case
from market.nodal.operator import Operator
from market.nodal.problem import Day, System
from market.nodal.rules import NodalRules

CASE = "case240_pserc"
TURNS = 3
TARGET = 10
SAME_COST = 1e-7

Turn = dict[str, float]


def timed(clear: Callable[[], float]) -> Turn:
    cpu, wall = time.process_time(), time.perf_counter()
    cost = clear()
    return {"cpu": time.process_time() - cpu, "wall": time.perf_counter() - wall, "cost": cost}


def energy_only(case: Case, load: Floats) -> float:
    dispatch = Dispatcher(System.energy_only(case)).solve(Day.at_cost(case, load))
    return float(case.units.costs.total(dispatch.output).sum())


def whole_market(rules: NodalRules, markup: float) -> float:
    offers = np.tile([markup, 0], (rules.sellers, 1))
    cleared = Operator(rules).clear(DAY_SHAPE * rules.grid.buses.load.sum(), offers)
    return float(cleared.settlement.cost.sum())


def save(file: Path, case: Case, load: Floats) -> None:
    units, lines = case.units, case.lines
    if lines.shift.any() or units.costs.terms[[0, 2]].any():
        raise SystemExit("PyPSA's side knows only linear costs, and no phase shifts")
    arrays = {name: getattr(units, name) for name in ("bus", "least", "most")}
    arrays |= {name: getattr(lines, name) for name in ("start", "end", "susceptance", "limit")}
    np.savez(file, load=load, cost=units.costs.terms[1], **arrays)


def take_turns(python: str, case: Case, load: Floats) -> dict[str, list[Turn]]:
    rules = NodalRules.parse({"case": CASE, "sellers": 23})
    ours = {
        "Gridbid, energy": lambda: energy_only(case, load),
        "  with reserves and ramps": lambda: whole_market(rules, 0),
        "  and mitigation (three runs)": lambda: whole_market(rules, 0.16),
    }
    turns: dict[str, list[Turn]] = {name: [] for name in ("PyPSA, energy", *ours)}
    with tempfile.TemporaryDirectory() as folder:
        save(file := Path(folder, "grid.npz"), case, load)
        command = [python, "-P", str(Path(__file__).with_name("nodal_pypsa.py")), str(file)]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as peer:
            assert peer.stdin is not None
            assert peer.stdout is not None
            for _ in range(TURNS + 1):
                print(file=peer.stdin, flush=True)
                answer = next((line for line in peer.stdout if line.startswith("{")), None)
                if answer is None:
                    raise SystemExit(f"PyPSA gave no answer. Is it installed for {python}?")
                turns["PyPSA, energy"].append(json.loads(answer))
                for name, clear in ours.items():
                    turns[name].append(timed(clear))
    return {name: own[1:] for name, own in turns.items()}


def main() -> int:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    case = read_case(CASE)
    turns = take_turns(sys.argv[1], case, DAY_SHAPE[:, None] * case.buses.load + case.buses.shunt)
    medians = [
        {key: median(turn[key] for turn in own) for key in ("cpu", "wall", "cost")}
        for own in turns.values()
    ]
    print(f"PyPSA {turns['PyPSA, energy'][0]['version']}; medians of {TURNS} turns")
    for name, row in zip(turns, medians, strict=True):
        print(f"{name:30} {row['cpu']:7.3f} s CPU {row['wall']:7.3f} s wall  ${row['cost']:,.2f}")
    theirs, ours = medians[:2]
    ratio = theirs["cpu"] / ours["cpu"]
    same = abs(ours["cost"] / theirs["cost"] - 1) < SAME_COST
    print(
        f"{ratio:.0f} times as fast (target {TARGET}), at {'the same' if same else 'ANOTHER'} cost"
    )
    return 0 if same and ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
