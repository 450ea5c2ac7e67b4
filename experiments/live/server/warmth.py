"""A design's first clearing loads compiled code, which is best done before anybody waits on it."""

import gc
import threading
from collections.abc import Iterable

from experiments.live.models import plan_of
from market import stepwise
from market.designs import open_market

_USUAL_DESIGN = "blocks"


class Warmth:
    def __init__(self) -> None:
        self._warm = {_USUAL_DESIGN}

    def start(self) -> None:
        _clear_once(_USUAL_DESIGN)
        # A full collection would otherwise walk every imported module, and halt play meanwhile.
        gc.freeze()
        gc.set_threshold(10_000)

    def prepare(self, session_keys: Iterable[str]) -> None:
        """Load the other designs only when a session needs them, while its lobby fills."""
        for key in session_keys:
            for design in {each.rules["market"] for each in plan_of(key).treatments} - self._warm:
                self._warm.add(design)
                threading.Thread(target=_clear_once, args=(design,), daemon=True).start()


def _clear_once(design: str) -> None:
    market = open_market({"market": design})
    game, builtin = stepwise.Game(market, seed=0), market.standardized[0]
    game.clear(1, [game.builtin_offer(builtin, 1, seat) for seat in range(market.seats)])
