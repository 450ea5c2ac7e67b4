"""How long `gridbid --help` takes, beside an interpreter that does nothing.

python benchmarks/startup.py
"""

import os
import subprocess
import sys
import time
from statistics import median

RUNS = 11
COMMANDS = {"python -c pass": ["-c", "pass"], "gridbid --help": ["-m", "gridbid", "--help"]}


def seconds(arguments: list[str]) -> tuple[float, float]:
    """On the clock, and of CPU. The second holds on a busy machine too."""
    start, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    user = after.children_user - before.children_user
    return time.perf_counter() - start, user + after.children_system - before.children_system


def main() -> None:
    for name, arguments in COMMANDS.items():
        clock, cpu = map(median, zip(*(seconds(arguments) for _ in range(RUNS)), strict=True))
        print(f"{name}: {clock:.2f} s, {cpu:.2f} s of CPU (median of {RUNS})")


if __name__ == "__main__":
    main()
