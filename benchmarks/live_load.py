"""One server process on SQLite under a class of bots.

    python -m benchmarks.live_load players 600 1200 1800 [--periods 10]
    python -m benchmarks.live_load periods [--players 60]

`players` gives the latency at each size, with one to three seconds of thought.
`periods` sets the end of a 200-period game against its beginning, with no thought at all.
"""

import argparse
import signal
from statistics import median

from experiments.bots.crowd import Crowd, Outcome, run_crowd
from experiments.bots.instructor import Instructor
from experiments.bots.own_server import OwnServer, own_server
from gridbid.server.web import allow_many_sockets

THINK = (1.0, 3.0)
EARLY, LATE = range(6, 16), range(191, 201)


def measure(crowd: Crowd) -> tuple[Outcome, OwnServer]:
    allow_many_sockets()
    # So that being told to stop also stops the server.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with own_server() as server:
        return run_crowd(crowd, [server.url], Instructor(server.url, server.token)), server


def by_players(sizes: list[int], periods: int) -> None:
    print("players   p50 ms   p95 ms   max ms     lost   web MB   all MB")
    for players in sizes:
        outcome, server = measure(Crowd(players, periods, THINK))
        lost = players * periods - outcome.offers_stored
        memory = (server.web_memory_mb, server.memory_mb)
        figures = (*outcome.stopwatch.summary().values(), lost, *memory)
        print(f"{players:7}" + "".join(f"{figure:9,.0f}" for figure in figures), flush=True)


def by_period(players: int, sessions: int) -> None:
    """Several sessions, since a shared machine's speed drifts within one."""
    print("Median ms in periods 6-15, in 191-200, and their ratio")
    ratios = []
    for _ in range(sessions):
        outcome = measure(Crowd(players, LATE[-1]))[0]
        early, late = (outcome.stopwatch.summary(periods)["p50"] for periods in (EARLY, LATE))
        ratios.append(late / early)
        print(f"{early:7.1f}{late:7.1f}{ratios[-1]:7.2f}", flush=True)
    print(f"Median ratio: {median(ratios):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)
    players = modes.add_parser("players")
    players.add_argument("sizes", type=int, nargs="+")
    players.add_argument("--periods", type=int, default=10)
    periods = modes.add_parser("periods")
    periods.add_argument("--players", type=int, default=60)
    periods.add_argument("--sessions", type=int, default=7)
    options = parser.parse_args()
    if options.mode == "players":
        by_players(options.sizes, options.periods)
    else:
        by_period(options.players, options.sessions)


if __name__ == "__main__":
    main()
