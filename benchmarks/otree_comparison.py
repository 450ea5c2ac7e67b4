"""The same class of bots on Gridbid and on a minimal oTree app, one after the other.

    python3 -m venv ~/otree && ~/otree/bin/pip install "otree==6.*"
    python -m benchmarks.otree_comparison ~/otree 120 300 600 [--periods 10]

Each runs as one server process on SQLite, and one stopwatch times both.
"""

import argparse
import asyncio
import contextlib
import gc
import html
import json
import os
import random
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import httpx
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.live_load import THINK, measure
from experiments.bots.bot import tls_context
from experiments.bots.crowd import Crowd
from experiments.bots.stopwatch import Stopwatch
from gridbid.server.web import free_address

APP = Path(__file__).with_name("otree_app")
SELLERS = 6
COSTS = (20, 30, 40, 50, 60)


@contextlib.contextmanager
def otree_server(environment: Path) -> Iterator[str]:
    port = free_address("127.0.0.1", 0).port
    variables = {
        "PATH": f"{environment.resolve() / 'bin'}{os.pathsep}{os.defpath}",
        "OTREE_PRODUCTION": "1",
    }
    with tempfile.TemporaryDirectory() as folder:
        project = shutil.copytree(APP, Path(folder) / "project")
        (project / "_static").mkdir()
        process = subprocess.Popen(
            ["otree", "prodserver", f"127.0.0.1:{port}"],
            cwd=project,
            env=variables,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            url = f"http://127.0.0.1:{port}"
            while not _answers(url):
                if process.poll() is not None:
                    raise SystemExit("oTree did not start.")
                time.sleep(0.2)
            yield url
        finally:
            # It starts a second process, for its timeouts.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _answers(url: str) -> bool:
    try:
        return httpx.get(f"{url}/api/sessions", verify=tls_context(), trust_env=False).is_success
    except httpx.TransportError:
        return False


async def open_sockets(url: str, players: int) -> list[ClientConnection]:
    """In the order of the participants, which is the order in which oTree groups them."""
    async with httpx.AsyncClient(
        base_url=url, follow_redirects=True, timeout=600, trust_env=False
    ) as browser:
        wanted = {"session_config_name": "auction", "num_participants": players}
        session = (await browser.post("/api/sessions", json=wanted)).json()["code"]
        people = (await browser.post(f"/api/get_session/{session}", json={})).json()["participants"]
        sockets = []
        for person in sorted(people, key=lambda each: each["id_in_session"]):
            page = await browser.get(f"/InitializeParticipant/{person['code']}")
            path = html.unescape(re.findall(r'data-socket-url="(/live[^"]*)"', page.text)[0])
            address = url.replace("http", "ws", 1) + path
            sockets.append(await connect(address, compression=None, proxy=None, ping_interval=None))
    return sockets


async def play_otree(url: str, crowd: Crowd) -> Stopwatch:
    stopwatch = Stopwatch()

    async def play(number: int, socket: ClientConnection) -> None:
        draw, market = random.Random(number), number // SELLERS
        async with socket:
            for period in range(1, crowd.periods + 1):
                await asyncio.sleep(draw.uniform(*crowd.think))
                offer = [round(draw.uniform(cost, 80), 2) for cost in COSTS]
                stopwatch.sent(market, period)
                await socket.send(json.dumps(offer))
                if not json.loads(await socket.recv())["otree_success"]:
                    raise SystemExit("The oTree app failed.")
                stopwatch.received(market, period)

    sockets = await open_sockets(url, crowd.players)
    gc.freeze()
    await asyncio.gather(*(play(number, socket) for number, socket in enumerate(sockets)))
    return stopwatch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environment", type=Path, help="a virtual environment that holds oTree")
    parser.add_argument("sizes", type=int, nargs="+", help=f"multiples of {SELLERS}")
    parser.add_argument("--periods", type=int, default=10)
    options = parser.parse_args()
    print("players   Gridbid p50, p95 ms     oTree p50, p95 ms   p95 ratio")
    for players in options.sizes:
        crowd = Crowd(players, options.periods, THINK)
        ours = measure(crowd)[0].stopwatch.summary()
        with otree_server(options.environment) as url:
            theirs = asyncio.run(play_otree(url, crowd)).summary()
        figures = "".join(
            f"{each[key]:11,.0f}" for each in (ours, theirs) for key in ("p50", "p95")
        )
        print(f"{players:7}{figures}{theirs['p95'] / ours['p95']:12.1f}", flush=True)


if __name__ == "__main__":
    main()
