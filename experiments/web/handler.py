"""Django's ASGI handler, with each request kept on one thread."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from asgiref.sync import ThreadSensitiveContext, sync_to_async
from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase

_MOST_IDLE_THREADS = 12


class OneThreadHandler(ASGIHandler):
    """Every view is synchronous, so the middleware need not hop to a thread and back for each hook.

    When a whole class joins at once, those hops cost more than the views.
    """

    def __init__(self) -> None:
        super().__init__()
        self._idle: list[ThreadPoolExecutor] = []

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        """Threads are used again, since each new one must open SQLite and read its schema."""
        thread = self._idle.pop() if self._idle else ThreadPoolExecutor(1, "request")
        finished = False
        try:
            async with ThreadSensitiveContext(executor=thread):
                await super().__call__(scope, receive, send)
            finished = True
        finally:
            # A request that was cancelled may still be running on its thread.
            if finished and len(self._idle) < _MOST_IDLE_THREADS:
                self._idle.append(thread)
            else:
                thread.shutdown(wait=False)

    def load_middleware(self, is_async: bool = False) -> None:
        super().load_middleware(is_async=False)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self.get_response)(request)
