"""What every step of one run shares."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import cached_property

from market.code import AgentCode
from market.draws import hash_words
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sellers import BuiltIn, Seller
from tournament.checkpoints import Checkpoints
from tournament.workers import Workers

#: Told the work done, its total and the stage's name, twice a second. It may raise to cancel.
Progress = Callable[[int, int, str], None]

#: Raise this when a change alters games or checkpoints, so that old checkpoints are passed over.
CHECKPOINT_VERSION = 1

_REPORT_SECONDS = 0.5


@dataclass
class Context:
    market: Market
    seed: int
    limits: Limits
    workers: Workers
    checkpoints: Checkpoints
    progress: Progress | None = None
    role: str | None = None
    #: The likely time of one game, once the trials have told it.
    game_seconds: float = 0.0
    _state: tuple[int, int, str] = field(default=(0, 0, ""), init=False)
    _reported: float = field(default=0.0, init=False)

    @cached_property
    def key(self) -> str:
        """Stands for everything but the sellers that decides how a game goes."""
        load = self.market.load
        terms = [self.market.rules.as_data(), load and [load.load, load.forecast]]
        parts = CHECKPOINT_VERSION, self.seed, json.dumps([*terms, asdict(self.limits)])
        return f"{hash_words(*parts):016x}"

    def report(self, done: int, total: int, stage: str) -> None:
        self._state = done, total, stage
        self._reported = 0.0
        self.heartbeat()

    def heartbeat(self) -> None:
        if self.progress and time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self.progress(*self._state)


def fingerprint(seller: Seller) -> int:
    """The same for sellers that play the same, whatever their names."""
    if isinstance(seller, AgentCode):
        return hash_words("code", seller.digest)
    return hash_words("built-in", seller.strategy) if isinstance(seller, BuiltIn) else 0
