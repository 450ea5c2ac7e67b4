"""Play your agent against the standardized agents: python try_agent.py [agent.py]

The agent runs in this process, so print() and debuggers work. Run only code that you trust.
"""

import argparse
import csv
import random
import runpy
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("The kit needs Python 3.11 or later.")

KIT = Path(__file__).resolve().parent
sys.path.insert(0, str(KIT / "engine"))

try:
    import numpy as np
    from scenarios import SCENARIOS, TYPES, mix_name, rivals_in

    from market.blocks.view import Views
    from market.designs import open_market, read_rules
    from market.errors import GridbidError, OfferError
    from market.stepwise import Game
except ModuleNotFoundError as missing:
    sys.exit(f"{missing}. Unpack the whole kit, then run: pip install -r requirements.txt")


def load_agent(path):
    """The agent's `offer`, with fresh module-level variables, as at the start of every game."""
    for name, module in list(sys.modules.items()):
        stem = path.parent.joinpath(*name.split("."))
        file = Path(getattr(module, "__file__", None) or "")
        if file in (stem.with_suffix(".py"), stem / "__init__.py"):
            del sys.modules[name]
    namespace = runpy.run_path(str(path), run_name="agent")
    if "offer" not in namespace:
        sys.exit(f"{path.name} does not define offer(view).")
    return namespace["offer"]


def play(game, rivals, agent):
    """Seat 0's record, a row a period. `agent` is a function or a standardized agent's name."""
    market = game.market
    views = Views([market.briefing(0)], keep_history=True)
    record = []
    for period in range(1, market.periods + 1):
        seen = game.observe(period)[0]
        [view] = views.show(period, [np.array([value]) for value in seen.values()])
        try:
            made = game.builtin_offer(agent, period, 0) if isinstance(agent, str) else agent(view)
            offer = game.check_offer(0, made)
        except OfferError as error:
            sys.exit(f"Period {period}: the offer is not allowed: {error}")
        others = [game.builtin_offer(name, period, seat) for seat, name in enumerate(rivals, 1)]
        result = game.clear(period, [offer, *others]).results[0]
        told = [[value] for value in result.values()][: market.history_width]
        views.remember(period, [tuple(offer)], told)
        record.append({"rivals": mix_name(rivals), "period": period, **seen, "offer": offer})
        record[-1].update(result)
    return record


def mean_earnings(record):
    return sum(row["earnings"] for row in record) / len(record)


def print_row(name, cells):
    print(f"{name:<22}" + "".join(f"{cell:>9}" for cell in cells))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("agent", nargs="?", type=Path, default=KIT / "agent.py")
    parser.add_argument("--seed", type=int, default=1, help="another seed draws other loads")
    parser.add_argument("--csv", type=Path, help="save every period to this file")
    options = parser.parse_args()
    path = (options.agent / "agent.py" if options.agent.is_dir() else options.agent).resolve()
    if not path.is_file():
        sys.exit(f"There is no file {path}.")
    sys.path.append(str(path.parent))
    random.seed(options.seed)
    np.random.seed(options.seed % 2**32)  # noqa: NPY002 - agents use the global generator

    market = open_market(read_rules(KIT / "rules.toml"))
    table, periods = {}, []
    print("Playing six games. The first run takes longer.", flush=True)
    for number, scenario in enumerate(SCENARIOS):
        game, rivals = Game(market, options.seed, number), rivals_in(scenario, market.seats)
        records = [play(game, rivals, agent) for agent in (load_agent(path), *TYPES)]
        table[number, mix_name(rivals)] = [mean_earnings(record) for record in records]
        periods += records[0]

    print("\nMean earnings a period ($), and what each standardized agent earns in your seat\n")
    print_row("Rivals", ["You", *TYPES])
    for (_, rivals), earnings in table.items():
        print_row(rivals, [f"{amount:,.0f}" for amount in earnings])
    print_row("Mean", [f"{amount:,.0f}" for amount in np.mean(list(table.values()), axis=0)])
    if options.csv:
        with options.csv.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, periods[0])
            writer.writeheader()
            writer.writerows(periods)


if __name__ == "__main__":
    try:
        main()
    except GridbidError as error:
        sys.exit(f"Error: {error}")
