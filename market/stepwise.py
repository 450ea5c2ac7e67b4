"""One game, a period at a time and in JSON data: the form that live sessions need."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from market.arrays import Floats
from market.draws import Draws
from market.protocol import Market, PlainOffer

#: Values by column name; None where the seat is not told.
Row = dict[str, float | None]


@dataclass(frozen=True)
class ClearedPeriod:
    #: For the record only.
    totals: Row
    #: For each seat, all that it may learn.
    results: list[Row]


class Game:
    """Game `number` under `seed`. It keeps no state, so any process may take any period."""

    def __init__(self, market: Market, seed: int, number: int = 0) -> None:
        self.market = market
        self.draws = Draws(seed, [number])

    def observe(self, period: int) -> list[Row]:
        """What each seat sees before it offers."""
        seen = self.market.observe(self.draws, period)[0]
        return [name_cells(self.market.observation_columns, cells) for cells in seen]

    def check_offer(self, seat: int, offer: PlainOffer) -> PlainOffer:
        """The offer as it will be cleared, or an `OfferError`."""
        return self.market.decode_offer(seat, self.market.encode_offer(seat, offer))

    def builtin_offer(self, name: str, period: int, seat: int) -> PlainOffer:
        seen = self.market.observe(self.draws, period)[:, seat]
        encoded = self.market.strategies[name](seen, np.array([seat]))
        return self.market.decode_offer(seat, encoded[0])

    def clear(
        self, period: int, offers: Sequence[PlainOffer], faulted: Collection[int] = ()
    ) -> ClearedPeriod:
        """Clear one offer a seat. A seat in `faulted` should hold the market's default offer."""
        market = self.market
        encoded = np.array([[market.encode_offer(*offer) for offer in enumerate(offers)]])
        flags = np.array([[seat in faulted for seat in range(market.seats)]])
        outcome = market.clear(self.draws, period, encoded, flags)
        return ClearedPeriod(
            name_cells(market.total_columns, outcome.totals[0]),
            [name_cells(market.result_columns, cells) for cells in outcome.results[0]],
        )


def name_cells(columns: Iterable[str], cells: Floats) -> Row:
    values = (None if math.isnan(cell) else cell for cell in cells.tolist())
    return dict(zip(columns, values, strict=True))
