"""Charges an agent for its time from outside, where it cannot tamper with the clock.

Timing each call would cost more than a plain call does. Instead the process marks which game it
is calling, and the stopwatch looks at that mark and at the CPU clock whenever a reply is slow.
"""

import sys
import time
from contextlib import suppress

import numpy as np
import psutil

from market.sandbox.limits import Limits

TICK_SECONDS = 0.02

#: A sleeping agent uses no CPU but holds everyone up, so sleep is charged too, at this rate.
SLEEP_RATE = 1 / 3

#: However starved of CPU it is, a call ends after this many times its limit on the wall clock.
WALL_FACTOR = 60


class Stopwatch:
    def __init__(self, pid: int, games: int, limits: Limits) -> None:
        self._pid = pid
        self._process = psutil.Process(pid)
        self._limits = limits
        self._cpu = 0.0
        self._spent = np.zeros(games)
        self._spent_by_each = 0.0
        self._most_spent = 0.0
        self.begin(loading=True)
        self.end()

    def begin(self, loading: bool) -> None:
        self._loading = loading
        self._game: int | None = None
        self._call_seconds = self._call_wall = 0.0

    def tick(self, game: int) -> str | None:
        """Charge `game`, which is being called now. Returns the limit that it broke, if any."""
        used = self._read_cpu() + TICK_SECONDS * SLEEP_RATE * self._is_asleep()
        same_call = game == self._game
        self._call_seconds = self._call_seconds + used if same_call else 0.0
        self._call_wall = self._call_wall + TICK_SECONDS if same_call else 0.0
        if not self._loading:
            since = self._spent[min(self._game or 0, game) : game + 1]
            since += used / len(since)
            self._most_spent = max(self._most_spent, since.max())
        self._game = game
        limit = self._limits.load_seconds if self._loading else self._limits.offer_seconds
        if self._call_seconds > limit or self._call_wall > limit * WALL_FACTOR:
            return f"took more than {limit:g} s " + ("to load" if self._loading else "for an offer")
        return self._game_limit if self._is_over(self._spent[game]) else None

    def has_run_on(self) -> bool:
        """Whether it has used a tick's worth of CPU since the last reading."""
        return self._cpu_now() - self._cpu >= TICK_SECONDS

    def end(self) -> tuple[int, str] | None:
        """Charge the rest of the reply's time. Returns a game that has used all of its own."""
        used = self._read_cpu()
        if not self._loading:
            self._spent_by_each += used / len(self._spent)
        if self._is_over(self._most_spent):
            return int(self._spent.argmax()), self._game_limit
        return None

    def _is_over(self, spent: float) -> bool:
        return spent + self._spent_by_each > self._limits.game_seconds

    @property
    def _game_limit(self) -> str:
        return f"took more than {self._limits.game_seconds:g} s in one game"

    def _read_cpu(self) -> float:
        """CPU seconds since the last reading."""
        before, self._cpu = self._cpu, self._cpu_now()
        return self._cpu - before

    def _cpu_now(self) -> float:
        with suppress(OSError, psutil.Error):
            if sys.platform == "linux":
                # What clock_getcpuclockid() returns; Python does not wrap that function.
                return time.clock_gettime(~self._pid << 3 | 2)
            return float(sum(self._process.cpu_times()[:2]))
        return self._cpu

    def _is_asleep(self) -> bool:
        try:
            return bool(self._process.status() == psutil.STATUS_SLEEPING)
        except psutil.Error:
            return False
