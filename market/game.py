"""One game from start to end, with every period kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from market.arrays import Floats
from market.batch import play_batch
from market.designs import open_market
from market.draws import Draws, new_seed
from market.entrants import Entrant, read_seller
from market.errors import InputError
from market.lockstep import Trace
from market.protocol import Market, PlainOffer
from market.sandbox.limits import Limits
from market.sellers import Fault

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SellerResult:
    name: str
    #: The mean a period.
    earnings: float
    #: The number of periods faulted.
    faults: int
    first_fault: Fault | None
    printed: str = field(repr=False)


@dataclass(frozen=True)
class GameResult:
    seed: int
    sellers: list[SellerResult]
    market: Market = field(repr=False)
    _trace: Trace = field(repr=False)

    def total(self, column: str) -> Floats:
        """A value a period for the whole market, such as `price`, `forecast` or `load`."""
        return self._trace.totals[0, :, _position(self.market.total_columns, column)]

    def result(self, column: str) -> Floats:
        """Periods × seats of a seller's result, such as `earnings` or `dispatched`."""
        return self._trace.results[0, :, :, _position(self.market.result_columns, column)]

    def offers(self, seat: int) -> list[PlainOffer]:
        """The seat's offer in each period, as it was cleared."""
        return [self.market.decode_offer(seat, offer) for offer in self._trace.offers[0, :, seat]]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each period and seat. Columns of the whole market start with `market_`."""
        import pandas as pd

        periods, seats = self._trace.faulted[0].shape
        keys = {
            "period": np.arange(1, periods + 1).repeat(seats),
            "seat": np.tile(np.arange(seats), periods),
            "seller": [seller.name for seller in self.sellers] * periods,
            "faulted": self._trace.faulted[0].ravel(),
        }
        own = {name: self.result(name).ravel() for name in self.market.result_columns}
        whole = {f"market_{n}": self.total(n).repeat(seats) for n in self.market.total_columns}
        return pd.DataFrame(keys | own | whole)


def simulate(
    sellers: Sequence[Entrant],
    market: Market | None = None,
    *,
    seed: int | None = None,
    game: int = 0,
) -> GameResult:
    """Play one game. A seller is a built-in agent's name, an agent's path, or its code.

    With no `market`, the default rules are used for as many sellers as are given.
    """
    market = market or open_market({"sellers": len(sellers)})
    if len(sellers) != market.seats:
        raise InputError(f"the market has {market.seats} seats, for {len(sellers)} sellers")
    seed = new_seed() if seed is None else seed
    return play_game(market, [read_seller(s, market) for s in sellers], Draws(seed, [game]))


def play_game(
    market: Market,
    sellers: Sequence[Entrant],
    draws: Draws,
    *,
    periods: int | None = None,
    stops: Mapping[int, Fault] | None = None,
    limits: Limits | None = None,
) -> GameResult:
    """`periods` plays only the first ones; `stops` are overruns known already, by seat."""
    seated = [read_seller(seller, market) for seller in sellers]
    known = {(0, seat): stop for seat, stop in (stops or {}).items()}
    seats = range(market.seats)
    played = play_batch(
        market, seated, seats, draws, periods=periods, limits=limits, stops=known, trace=True
    )
    assert played.trace is not None
    results = [
        SellerResult(
            seller.name,
            float(played.earnings[0, seat]),
            int(played.faults[0, seat]),
            played.first_faults.get((0, seat)),
            played.printed.get(seat, ""),
        )
        for seat, seller in enumerate(seated)
    ]
    return GameResult(draws.seed, results, market, played.trace)


def _position(columns: Mapping[str, str], name: str) -> int:
    if name not in columns:
        raise InputError(f"there is no column '{name}', only {', '.join(columns)}")
    return list(columns).index(name)
