"""One simulated student."""

import asyncio
import json
import random
import re
import ssl
import time
from collections.abc import Sequence
from functools import cache
from typing import Any

import httpx
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException
from websockets.typing import Origin

from experiments.bots.stopwatch import Stopwatch
from market.errors import GridbidError

#: How long a bot keeps trying to reach a server that is away.
PATIENCE_SECONDS = 90
_RESEND_SECONDS = 1.0
_SEAT_GONE = 4403
_HIDDEN_FIELD = re.compile(r'<input type="hidden" name="(\w+)" value="([^"]*)"')


@cache
def tls_context() -> ssl.SSLContext:
    """Shared, since making one takes longer than joining does."""
    return httpx.create_ssl_context()


class Bot:
    def __init__(
        self, number: int, urls: Sequence[str], think: tuple[float, float], stopwatch: Stopwatch
    ) -> None:
        self.connected = asyncio.Event()
        self._number, self._urls, self._think, self._stopwatch = number, urls, think, stopwatch
        self._random = random.Random(number)
        self._path = self._cookie = ""
        self._socket: ClientConnection | None = None
        self._game: dict[str, Any] = {}
        self._results_through = 0
        #: The game and period of the last offer that it began to think about.
        self._turn = (0, 0)
        self._unanswered: dict[str, Any] | None = None
        self._chores: set[asyncio.Task[None]] = set()

    async def join(self, code: str) -> None:
        url = self._urls[self._number % len(self._urls)]
        async with httpx.AsyncClient(
            follow_redirects=True, timeout=PATIENCE_SECONDS, verify=tls_context(), trust_env=False
        ) as browser:
            try:
                form = await browser.get(f"{url}/join/", params={"code": code})
                fields = dict(_HIDDEN_FIELD.findall(form.text), name=f"Bot {self._number + 1}")
                page = await browser.post(form.url, data=fields, headers={"Origin": url})
            except httpx.HTTPError as error:
                raise GridbidError(f"A bot could not join at {url}: {error!r}") from None
            if "data-socket" not in page.text:
                raise GridbidError(f"A bot was not let in at {url} (status {page.status_code}).")
            self._path = page.url.path
            self._cookie = page.request.headers["Cookie"]

    async def play(self) -> None:
        """Play to the end, moving on to the next address whenever one fails."""
        attempt, heard_at = self._number, time.monotonic()
        while True:
            url = self._urls[attempt % len(self._urls)]
            try:
                async with self._connect(url) as self._socket:
                    async for text in self._socket:
                        heard_at = time.monotonic()
                        if await self._is_over_after(json.loads(text)):
                            return
            except (OSError, WebSocketException):
                pass
            if self._socket and self._socket.close_code == _SEAT_GONE:
                raise GridbidError(f"Bot {self._number + 1} has lost its seat.")
            if time.monotonic() - heard_at > PATIENCE_SECONDS:
                raise GridbidError(f"{url} has not answered for {PATIENCE_SECONDS} seconds.")
            attempt += 1
            await asyncio.sleep(self._random.uniform(0.1, 0.5))

    def _connect(self, url: str) -> connect:
        return connect(
            f"ws{url.removeprefix('http')}{self._path}socket",
            origin=Origin(url),
            additional_headers={"Cookie": self._cookie},
            ssl=tls_context() if url.startswith("https") else None,
            compression=None,
            proxy=None,
            max_size=None,
        )

    async def _is_over_after(self, frame: dict[str, Any]) -> bool:
        match frame["type"]:
            case "ping":
                await self._send({"type": "pong"})
            case "refused" if frame["reason"] == "unsaved":
                self._later(self._send_unanswered(after=_RESEND_SECONDS))
            case "stored" | "refused":
                if self._unanswered and self._unanswered["period"] == frame["period"]:
                    self._unanswered = None
            case "snapshot" | "update":
                await self._follow(frame)
        return frame.get("stage") == "finished"

    async def _follow(self, frame: dict[str, Any]) -> None:
        if frame["type"] == "snapshot":
            self.connected.set()
            if frame.get("game", {}).get("id") != self._game.get("id"):
                self._game, self._results_through = frame["game"], 0
            await self._send_unanswered()
        for result in frame.get("results", ()):
            if result["period"] > self._results_through:
                self._results_through = result["period"]
                self._stopwatch.received(self._game["id"], result["period"])
        if frame["stage"] == "open" and self._turn != (
            turn := (self._game["id"], frame["cleared"] + 1)
        ):
            self._turn = turn
            self._later(self._offer(*turn))

    async def _offer(self, game: int, period: int) -> None:
        await asyncio.sleep(self._random.uniform(*self._think))
        cap = self._game["briefing"]["price_cap"]
        offer = [round(self._random.uniform(cost, cap), 2) for cost in self._game["default_offer"]]
        self._unanswered = {"type": "offer", "game": game, "period": period, "offer": offer}
        self._stopwatch.sent(game, period)
        await self._send(self._unanswered)

    async def _send_unanswered(self, after: float = 0) -> None:
        if after:
            await asyncio.sleep(after)
        if self._unanswered:
            await self._send(self._unanswered)

    async def _send(self, message: dict[str, Any]) -> None:
        """On a socket that has closed, an offer waits for the next."""
        try:
            if self._socket:
                await self._socket.send(json.dumps(message))
        except WebSocketException:
            return

    def _later(self, chore: Any) -> None:
        task = asyncio.create_task(chore)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
