import math
import signal
import sys
from contextlib import ExitStack
from typing import Annotated, Any
from urllib.parse import urlsplit

import typer

from gridbid.output import Format, FormatOption, notify, print_json, print_table
from market.errors import InputError

_LONGEST_THINK = 3600


def command(
    players: Annotated[int, typer.Option(min=1, max=5000, help="Six to a market.")] = 60,
    periods: Annotated[int, typer.Option(min=1, max=10_000)] = 20,
    think: Annotated[
        tuple[float, float],
        typer.Option(metavar="MIN MAX", help="Seconds that a player waits before each offer."),
    ] = (0, 0),
    url: Annotated[
        list[str] | None,
        typer.Option(help="A site of yours to play on. Give it once for each of its processes."),
    ] = None,
    token: Annotated[
        str | None, typer.Option(envvar="GRIDBID_TOKEN", help="An API token for --url.")
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Play a live session with simulated students, and measure it."""
    from experiments.bots.crowd import Crowd, run_crowd
    from experiments.bots.instructor import Instructor
    from experiments.bots.own_server import own_server
    from gridbid.server.web import allow_many_sockets

    if not (math.isfinite(think[1]) and 0 <= think[0] <= think[1] <= _LONGEST_THINK):
        raise InputError(
            f"--think takes MIN and MAX seconds, in order, from 0 to {_LONGEST_THINK}."
        )
    urls = [_site(each) for each in url or ()]
    if urls and not token:
        raise InputError("--url needs --token. Make one on your account's page of that site.")
    allow_many_sockets()
    # So that being told to stop also stops the bots' own server.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))

    with ExitStack() as stack:
        server = None
        if not urls:
            notify("Starting a server on a temporary data folder.")
            server = stack.enter_context(own_server())
            urls, token = [server.url], server.token
        instructor = Instructor(urls[0], token or "")
        outcome = run_crowd(Crowd(players, periods, think), urls, instructor, notify)

    document: dict[str, Any] = {
        "players": players,
        "periods": periods,
        "offers_sent": outcome.stopwatch.offers_sent,
        "offers_stored": outcome.offers_stored,
        "latency_ms": outcome.stopwatch.summary(),
        "server_memory_mb": round(server.memory_mb) if server else None,
    }
    if output is Format.JSON:
        print_json(document)
    else:
        _print(document)


def _site(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/"):
        raise InputError(f"--url should look like https://gridbid.example.edu, not {url!r}.")
    return f"{parts.scheme}://{parts.netloc}"


def _print(document: dict[str, Any]) -> None:
    latency = document["latency_ms"]
    rows = [
        ("Offers sent", f"{document['offers_sent']:,}"),
        ("Offers stored", f"{document['offers_stored']:,}"),
        ("Latency, median", f"{latency['p50']:,.0f} ms"),
        ("Latency, 95th percentile", f"{latency['p95']:,.0f} ms"),
        ("Latency, longest", f"{latency['max']:,.0f} ms"),
    ]
    if memory := document["server_memory_mb"]:
        rows.append(("Server's memory, with its workers", f"{memory:,} MB"))
    title = f"{document['players']:,} players, {document['periods']:,} periods"
    print_table(title, ["", ">Measured"], rows)
