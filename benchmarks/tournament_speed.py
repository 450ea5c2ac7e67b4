"""The complete search against its floor: the same `offer` calls in a bare loop in one process.

python -m benchmarks.tournament_speed --agents 18 [--workers 2] [--one-core] [--rounds 1]
"""

import argparse
import json
import os
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

import psutil

from benchmarks.plain_agents import write_class
from market.blocks.view import Block
from market.game import simulate

#: The games, shared out among the agents, in one timing of the floor.
FLOOR_GAMES = 50_000


@dataclass(slots=True)
class View:
    period: int
    periods: int
    forecast: float
    sellers: int
    blocks: tuple[Block, ...]
    price_cap: float
    history: tuple["Item", ...]


@dataclass(slots=True)
class Item:
    period: int
    forecast: float
    price: float
    dispatched: float
    earnings: float


class Run(NamedTuple):
    games: int
    seconds: float
    cpu_seconds: float
    peak_mb: float


def call_seconds(files: Sequence[Path]) -> float:
    """The mean time of a call. Views are built, and modules run, outside the timed loop."""
    game = simulate(["MC", "MC", "WS", "WS", "SS", "SS"], seed=1)
    columns = game.total("forecast"), game.total("price")
    own = game.result("dispatched")[:, 0], game.result("earnings")[:, 0]
    items = list(map(Item, range(1, 201), *(column.tolist() for column in (*columns, *own))))
    blocks = tuple(Block(20.0, float(cost)) for cost in range(20, 61, 10))
    views = [
        View(item.period, 200, item.forecast, 6, blocks, 80.0, tuple(items[:at]))
        for at, item in enumerate(items)
    ]
    codes = [compile(file.read_text(), file.name, "exec") for file in files]
    total, each = 0.0, FLOOR_GAMES // len(files)
    for code in codes:
        for _ in range(each):
            module: dict[str, Any] = {}
            exec(code, module)
            offer = module["offer"]
            started = time.perf_counter()
            for view in views:
                offer(view)
            total += time.perf_counter() - started
    return total / (len(files) * each * len(views))


def run_command(*arguments: object, memory: bool = False) -> Run:
    """Memory is the sum over all its processes, with shared pages counted once."""
    command = [sys.executable, "-m", "gridbid", "tournament", *map(str, arguments)]
    before, started, peak = sum(os.times()[2:4]), time.perf_counter(), 0
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen([*command, "--seed", "1", "--format", "json"], stdout=output)
        while memory and process.poll() is None:
            peak = max(peak, _memory_of(process))
            time.sleep(0.5)
        if process.wait():
            sys.exit("the tournament failed")
        seconds = time.perf_counter() - started
        output.seek(0)
        document = json.load(output)
    if any(entry["faults"] for entry in document["ranking"]):
        sys.exit("an agent faulted, so not every call was made")
    return Run(document["games"], seconds, sum(os.times()[2:4]) - before, peak / 2**20)


def _memory_of(process: psutil.Process) -> int:
    total = 0
    for member in (process, *process.children(recursive=True)):
        try:
            total += member.memory_full_info().pss
        except psutil.Error:
            continue
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=18)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--method", default="complete")
    parser.add_argument("--styles", nargs="+", help="names of example agents to use")
    parser.add_argument("--one-core", action="store_true", help="pin every process to one core")
    parser.add_argument("--report", action="store_true", help="write the report too")
    parser.add_argument("--memory", action="store_true", help="sample memory, which costs time")
    options = parser.parse_args()
    if options.one_core:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "class"
        files = write_class(folder, options.agents, options.styles)
        # Numba compiles once after an install; that is not the tournament's time.
        run_command(*files[:7], "--periods", 2, "--method", "sampled", "--games", 5)
        report = ("--report", Path(scratch) / "report.html") * options.report
        chosen = "--method", options.method, "--workers", options.workers, *report
        # A shared machine's speed drifts, so each run is set against the floor on both its sides.
        calls, runs = [call_seconds(files)], []
        for _ in range(options.rounds):
            runs.append(run_command(folder, *chosen, memory=options.memory))
            calls.append(call_seconds(files))

    print(f"{options.agents} agents, {runs[0].games:,} games, {options.workers} worker(s)")
    ratios = []
    for run, sides in zip(runs, pairwise(calls), strict=True):
        floor = fmean(sides) * run.games * 6 * 200
        ratios.append(run.seconds / floor)
        print(
            f"floor {floor:.1f} s, command {run.seconds:.1f} s = {ratios[-1]:.2f} × floor, "
            f"{run.seconds / run.games * 1e3:.2f} ms a game"
            # Further workers are killed at the end, and what they started is never counted.
            + f", CPU {run.cpu_seconds / floor:.2f} × floor" * (options.workers == 1)
            + f", peak memory {run.peak_mb:,.0f} MB" * options.memory
        )
    print(f"median {median(ratios):.2f} × floor")


if __name__ == "__main__":
    main()
