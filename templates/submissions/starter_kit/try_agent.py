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
SEAT = int((KIT / "engine" / "seat.txt").read_text())
sys.path.insert(0, str(KIT / "engine"))

try:
    import numpy as np
    from scenarios import SCENARIOS, mix_name, rivals_in

    from market.designs import open_market, read_rules
    from market.errors import GridbidError, OfferError
    from market.sandbox.inside.explain import plain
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


def play(market, seed, number, rivals, agent):
    """Your seat's record, a row a period. `agent` is a function or a standardized agent's name."""
    offers, record = [], []
    game = Game(market, seed, number, lambda first, last: offers[first - 1 : last])
    views = runpy.run_path(str(market.view_file))["Views"]([market.briefing(SEAT)], True)
    lineup = [*rivals[:SEAT], agent, *rivals[SEAT:]]
    for period in range(1, market.periods + 1):
        [view] = views.show(period, game.observations(period)[SEAT, :, None])
        made = [
            game.builtin_offer(who, period, seat) if isinstance(who, str) else ask(game, who, view)
            for seat, who in enumerate(lineup)
        ]
        result = game.clear(period, made).results[SEAT]
        offers.append((made, ()))
        own = tuple(made[SEAT]) if isinstance(made[SEAT], list) else made[SEAT]
        told = np.array(list(result.values()), dtype=float)[: market.history_width, None]
        views.remember(period, [own], told.tolist())
        seen = game.observe(period)[SEAT]
        record.append({"rivals": mix_name(rivals), "period": period, **seen, "offer": own} | result)
    return record


def ask(game, offer, view):
    try:
        return game.check_offer(SEAT, plain(offer(view)))
    except OfferError as error:
        sys.exit(f"Period {view.period}: the offer is not allowed: {error}")


def rivals_of_each_game(market):
    """As in the trial on the server."""
    if market.rules.market == "blocks":
        return [rivals_in(scenario, market.seats) for scenario in SCENARIOS]
    return [[market.standardized[0]] * (market.seats - 1)]


def mean_earnings(record):
    return sum(row["earnings"] for row in record) / len(record)


def print_row(name, cells):
    print(f"{name:<22}" + "".join(f" {cell:>9}" for cell in cells))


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
    print("Playing. The first run takes longer.", flush=True)
    for number, rivals in enumerate(rivals_of_each_game(market)):
        agents = (load_agent(path), *market.standardized)
        records = [play(market, options.seed, number, rivals, agent) for agent in agents]
        table[number, mix_name(rivals)] = [mean_earnings(record) for record in records]
        periods += records[0]

    print("\nMean earnings a period ($), and what each standardized agent earns in your seat\n")
    print_row("Rivals", ["You", *market.standardized])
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
