"""Latency: from a market's last offer being sent to each player receiving the result."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable


class Stopwatch:
    def __init__(self) -> None:
        self.offers_sent = 0
        #: Milliseconds, by period.
        self.latencies: dict[int, list[float]] = defaultdict(list)
        self._last_sent: dict[tuple[int, int], float] = {}

    def sent(self, game: int, period: int) -> None:
        """Call it once for an offer, however often that has to be sent."""
        self.offers_sent += 1
        self._last_sent[game, period] = time.perf_counter()

    def received(self, game: int, period: int) -> None:
        if (sent := self._last_sent.get((game, period))) is not None:
            self.latencies[period].append(1000 * (time.perf_counter() - sent))

    def summary(self, periods: Iterable[int] | None = None) -> dict[str, float]:
        chosen = list(self.latencies) if periods is None else periods
        ordered = sorted(ms for period in chosen for ms in self.latencies[period]) or [0.0]
        shares = {"p50": 0.5, "p95": 0.95, "max": 1.0}
        return {
            name: round(ordered[math.ceil(share * len(ordered)) - 1], 1)
            for name, share in shares.items()
        }
