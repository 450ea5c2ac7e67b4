"""A participant's socket. It checks messages and passes them on, with no database work."""

import asyncio
import json
import time
from typing import Any
from urllib.parse import urlsplit

from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.http import parse_cookie

from experiments.live.access import SEAT_COOKIE
from experiments.live.server.audience import Watcher
from experiments.live.server.clerk import Bid, Clerk

MAX_MESSAGE = 60_000
BAD_MESSAGE, TOO_LARGE, TOO_FAST, SILENT = 4400, 4413, 4429, 4408

PING_SECONDS = 2.5
QUIET_SECONDS = 4.0
SILENT_SECONDS = 15.0
_PING = '{"type":"ping"}'


class Allowance:
    """A socket may send a burst, then a few messages a second, and one more for each period."""

    BURST, PER_SECOND, SNAPSHOT = 40.0, 5.0, 5.0

    def __init__(self) -> None:
        self._left, self._at, self._updates = self.BURST, time.monotonic(), 0

    def spend(self, cost: float, updates: int) -> bool:
        now = time.monotonic()
        earned = (now - self._at) * self.PER_SECOND + updates - self._updates
        self._left = min(self.BURST, self._left + earned) - cost
        self._at, self._updates = now, updates
        return self._left >= 0


class SeatConsumer(AsyncWebsocketConsumer):
    # No layer has this name. A process listens to Redis once, not once for each socket.
    channel_layer_alias = "none"

    _clerk: Clerk
    _watcher: Watcher | None = None

    async def dispatch(self, message: Any) -> None:
        # Channels would first close old database connections, on a thread that all sockets share.
        await getattr(self, get_handler_name(message))(message)

    async def connect(self) -> None:
        scope: Any = self.scope
        headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
        if not _is_own_origin(headers.get(b"origin", ""), headers.get(b"host", "")):
            await self.close()
            return
        # A stranger is turned away after this, since a page cannot see why a handshake failed.
        await self.accept()
        token = parse_cookie(headers.get(b"cookie", "")).get(SEAT_COOKIE, "")
        watcher = Watcher(scope["url_route"]["kwargs"]["key"], token, asyncio.get_running_loop())
        self._clerk, self._watcher = scope["clerk"], watcher
        self._allowance, self._heard_at = Allowance(), time.monotonic()
        self._tasks = [asyncio.create_task(job(watcher)) for job in (self._write, self._keep_alive)]
        self._clerk.want_snapshot(watcher)

    async def disconnect(self, code: int) -> None:
        self._leave()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if (watcher := self._watcher) is None:
            return
        self._heard_at = time.monotonic()
        if text_data and len(text_data) > MAX_MESSAGE:
            await self._hang_up(TOO_LARGE)
            return
        message = _parse(text_data)
        cost = Allowance.SNAPSHOT if message == {"type": "sync"} else 1
        if not self._allowance.spend(cost, watcher.updates):
            await self._hang_up(TOO_FAST)
            return
        match message:
            case {"type": "offer", "game": int(game), "period": int(period), "offer": offer} if (
                0 < period < 2**31
            ):
                self._clerk.submit(Bid(watcher, game, period, offer))
            case {"type": "sync", **more} if not more:
                self._clerk.want_snapshot(watcher)
            case {"type": "pong"}:
                pass
            case _:
                await self._hang_up(BAD_MESSAGE)

    async def _write(self, watcher: Watcher) -> None:
        while isinstance(message := await watcher.outbox.get(), str):
            await self.send(message)
        await self._hang_up(message)

    async def _keep_alive(self, watcher: Watcher) -> None:
        """A sleeping phone leaves its socket open, so only silence tells that it has gone."""
        while (silence := time.monotonic() - self._heard_at) < SILENT_SECONDS:
            if silence > QUIET_SECONDS:
                watcher.outbox.put_nowait(_PING)
            await asyncio.sleep(PING_SECONDS)
        watcher.outbox.put_nowait(SILENT)

    async def _hang_up(self, code: int) -> None:
        await self.close(code)
        self._leave()

    def _leave(self) -> None:
        if watcher := self._watcher:
            self._watcher = None
            self._clerk.leave(watcher)
            for task in self._tasks:
                task.cancel()


def _parse(text: str | None) -> Any:
    try:
        return json.loads(text or "")
    except (ValueError, RecursionError):
        return None


def _is_own_origin(origin: str, host: str) -> bool:
    """Stricter than ALLOWED_HOSTS, which is `*` on a classroom's network."""
    ours = {f"http://{host}", f"https://{host}"}
    if (public := urlsplit(settings.PUBLIC_URL)).netloc:
        ours.add(f"{public.scheme}://{public.netloc}")
    return bool(host) and origin.lower() in {each.lower() for each in ours}
