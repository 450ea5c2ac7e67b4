"""Slows down the guessing of codes, and floods of uploads."""

import time
from dataclasses import dataclass

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """Where the request came from. Only the address that our own proxy added is believed."""
    forwarded = request.headers.get("X-Forwarded-For", "")
    if settings.BEHIND_PROXY and forwarded:
        return forwarded.rsplit(",", 1)[-1].strip()
    return str(request.META.get("REMOTE_ADDR", ""))


@dataclass(frozen=True)
class Limit:
    """At most `times` events for one key in each window of `seconds`, in each server process."""

    name: str
    times: int
    seconds: int

    def reached(self, key: str) -> bool:
        return bool(cache.get(self._counter(key), 0) >= self.times)

    def count(self, key: str) -> None:
        counter = self._counter(key)
        cache.add(counter, 0, timeout=2 * self.seconds)
        cache.incr(counter)

    def _counter(self, key: str) -> str:
        return f"limit:{self.name}:{key}:{int(time.time()) // self.seconds}"
