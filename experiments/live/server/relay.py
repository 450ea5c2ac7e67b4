"""Carries news between server processes through the channel layer, if there is one.

News is only ids, and only a hint. While Redis is away, each process finds the changes by itself
within a second.
"""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import Any

from experiments.live.play.news import News

logger = logging.getLogger(__name__)

_GROUP = "live"
#: Groups expire, and do not outlast a restart of Redis.
_REJOIN_SECONDS = 2.0
_PATIENCE_SECONDS = 5.0
_COMPLAINT_SECONDS = 60.0


class Relay:
    def __init__(self, layer: Any, deliver: Callable[[News], None]) -> None:
        self._layer, self._deliver = layer, deliver
        self._loop = asyncio.get_running_loop()
        self._unsent = News()
        self._has_unsent = asyncio.Event()
        self._complained = -_COMPLAINT_SECONDS
        self._task = self._loop.create_task(self._run())

    def publish(self, news: News) -> None:
        """Safe to call from any thread."""
        self._loop.call_soon_threadsafe(self._queue, news)

    def _queue(self, news: News) -> None:
        self._unsent.add(news)
        self._has_unsent.set()

    async def _run(self) -> None:
        self._channel = await self._layer.new_channel()
        await asyncio.gather(*map(self._repeat, (self._join, self._send, self._receive)))

    async def _repeat(self, step: Callable[[], Any]) -> None:
        while True:
            try:
                await step()
            except Exception as error:
                if time.monotonic() - self._complained > _COMPLAINT_SECONDS:
                    self._complained = time.monotonic()
                    logger.warning(
                        "Redis cannot be reached (%r). Play goes on, more slowly.", error
                    )
                await asyncio.sleep(0.5)

    async def _join(self) -> None:
        await asyncio.wait_for(self._layer.group_add(_GROUP, self._channel), _PATIENCE_SECONDS)
        await asyncio.sleep(_REJOIN_SECONDS)

    async def _send(self) -> None:
        await self._has_unsent.wait()
        self._has_unsent.clear()
        news, self._unsent = self._unsent, News()
        message = {
            "type": "news",
            "from": self._channel,
            "games": list(news.games),
            "sessions": list(news.sessions),
        }
        await asyncio.wait_for(self._layer.group_send(_GROUP, message), _PATIENCE_SECONDS)

    async def _receive(self) -> None:
        message = await self._layer.receive(self._channel)
        if message["from"] != self._channel:
            self._deliver(News(set(message["games"]), set(message["sessions"])))
