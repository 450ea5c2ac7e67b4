"""What a player and an offer cost one web process, for sizing a larger site.

    python -m benchmarks.live_costs

CPU time is counted, not time on the clock, so the machine need not be idle.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from experiments.bots.crowd import Crowd, run_crowd
from experiments.bots.instructor import Instructor
from experiments.bots.own_server import OwnServer, own_server

WARM_UP, CROWD = Crowd(6, 2), Crowd(120, 10, think=(1.0, 3.0))


def usage(server: OwnServer) -> tuple[float, int, int]:
    """CPU seconds, bytes of memory, and bytes in the database."""
    file = Path(server.process.environ()["GRIDBID_DATA"], "gridbid.sqlite3")
    with closing(sqlite3.connect(file)) as database:
        size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        (stored,) = database.execute(size).fetchone()
    return sum(server.process.cpu_times()[:2]), server.process.memory_info().rss, stored


def main() -> None:
    with own_server() as server:
        run_crowd(WARM_UP, [server.url], Instructor(server.url, server.token))
        # The crowd reports twice: before it joins, and when play begins.
        marks: list[tuple[float, int, int]] = []
        instructor = Instructor(server.url, server.token)
        outcome = run_crowd(CROWD, [server.url], instructor, lambda _: marks.append(usage(server)))
        (idle, joined), played = marks, usage(server)
    offers = outcome.offers_stored
    print(
        f"{CROWD.players} players, {offers} offers; the idle process holds {idle[1] / 1e6:.0f} MB"
    )
    print(f"A join: {1000 * (joined[0] - idle[0]) / CROWD.players:.0f} ms of CPU")
    print(f"A player: {(played[1] - idle[1]) / CROWD.players / 1e6:.2f} MB")
    print(f"An offer: {1000 * (played[0] - joined[0]) / offers:.1f} ms of CPU")
    print(f"An offer: {(played[2] - joined[2]) / offers:.0f} bytes stored")


if __name__ == "__main__":
    main()
