"""The Dutch-auction study's time, and how a delivery day's time grows with the number of bids.

    python benchmarks/dutch_growth.py

It exits with 1 if the study takes a minute, or if a bid costs more at 50 sellers and 50 buyers
than at 5 and 5.
"""

import resource
import subprocess
import sys
import tempfile
import time
from statistics import median

from experiments.studies.dutch.days import measure_day
from market.dutch.demonstration import demonstration_rules

SIZES = (5, 10, 25, 50)
ROUNDS = 5
STUDY_SECONDS = 60


def time_study() -> float:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "gridbid", "study", "dutch", "--workers", "1"]
        started = time.perf_counter()
        subprocess.run([*command, "--out", out], check=True, capture_output=True)
        seconds = time.perf_counter() - started
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"gridbid study dutch: {seconds:.1f} s, {used.ru_utime + used.ru_stime:.1f} s of CPU")
    return seconds


def time_growth() -> float:
    """The time of a bid in the largest market, over that in the smallest."""
    rules = {size: demonstration_rules(size) for size in SIZES}
    measure_day(rules[SIZES[0]], 0)
    runs: dict[int, list[tuple[float, int, float]]] = {size: [] for size in SIZES}
    # Sizes take turns, so that a busy spell falls on all alike.
    for seed in range(ROUNDS):
        for size in SIZES:
            started = time.process_time()
            day = measure_day(rules[size], seed)
            spent = time.process_time() - started
            runs[size].append((spent, day["bids"], day["buyers"]["all"]["met"]))
    print("Sellers and buyers    Bids   CPU, s   ms a bid   Demand met, %")
    a_bid = {}
    for size, measured in runs.items():
        seconds, bids, met = map(median, zip(*measured, strict=True))
        a_bid[size] = seconds / bids
        print(
            f"{size:>11} + {size:<4} {bids:7,} {seconds:8.3f} {a_bid[size] * 1e3:10.3f} {met:15.2f}"
        )
    ratio: float = a_bid[SIZES[-1]] / a_bid[SIZES[0]]
    print(f"A bid at {SIZES[-1]} + {SIZES[-1]} costs {ratio:.2f} times one at 5 + 5")
    return ratio


if __name__ == "__main__":
    sys.exit(int(not all([time_study() < STUDY_SECONDS, time_growth() <= 1])))
