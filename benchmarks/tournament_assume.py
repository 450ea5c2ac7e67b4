"""Games a second beside ASSUME, on six sellers who offer five blocks at cost for 200 periods.

python -m venv assume && assume/bin/pip install assume-framework
python -m benchmarks.tournament_assume assume/bin/python
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from market.batch import play_batch
from market.draws import Draws
from market.game import simulate
from market.intake import read_agent
from market.sellers import BuiltIn, Seller
from market.shipped import EXAMPLES

GAMES = 1000


def main() -> None:
    game = simulate(["MC"] * 6, seed=1)
    script = Path(__file__).with_name("assume_game.py").resolve()
    with tempfile.TemporaryDirectory() as scratch:
        command = [str(Path(sys.argv[1]).absolute()), "-P", str(script)]
        load = json.dumps(game.total("load").tolist())
        printed = subprocess.check_output(command, input=load, text=True, cwd=scratch)
    theirs = json.loads(printed.splitlines()[-1])
    agree = int(np.isclose(theirs["prices"], game.total("price")).sum())
    print(
        f"ASSUME: {1 / theirs['seconds']:.2f} games a second; same price in {agree} of 200 periods"
    )

    sellers: dict[str, Seller] = {
        "built-in": BuiltIn("MC"),
        "sandboxed": read_agent(EXAMPLES / "agents" / "at_cost.py"),
    }
    for kind, seller in sellers.items():
        simulate([seller] * 6, seed=1)
        started = time.perf_counter()
        play_batch(game.market, [seller] * 6, np.tile(range(6), (GAMES, 1)), Draws(1, range(GAMES)))
        rate = GAMES / (time.perf_counter() - started)
        print(f"Gridbid, {kind}: {rate:,.0f} games a second, {rate * theirs['seconds']:,.0f} times")


if __name__ == "__main__":
    main()
