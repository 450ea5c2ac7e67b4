"""Clears the day-ahead market and then the real-time one. Arrays are games × traders."""

from typing import NamedTuple

import numpy as np

from market.arrays import Floats
from market.two_settlement.offers import MW, PRICE, REAL_TIME_PRICE

#: Far below a kW, and far above the error of a sum: rounding never calls on another seller.
_DUST = 1e-6
#: Less than a cent, so that a bid sorts just after an offer at the same price.
_NUDGE = 0.001


class Trades(NamedTuple):
    """One market's outcome."""

    #: For each game; NaN where nothing traded.
    price: Floats
    sold: Floats
    bought: Floats

    @property
    def volume(self) -> Floats:
        total: Floats = self.sold.sum(axis=1)
        return total

    def worth(self, mw: Floats) -> Floats:
        return np.nan_to_num(self.price)[:, None] * mw


def clear_day_ahead(offers: Floats, bids: Floats) -> Trades:
    """Trade the most for which no buyer pays above its bid and no seller gets below its offer."""
    order = np.hstack([offers[..., PRICE], bids[..., PRICE] + _NUDGE]).argsort(axis=1)
    mw = np.take_along_axis(np.hstack([offers[..., MW], bids[..., MW]]), order, axis=1)
    is_offer = order < offers.shape[1]
    supply, priced_out = (mw * is_offer).cumsum(axis=1), (mw * ~is_offer).cumsum(axis=1)
    volume = np.minimum(supply, priced_out[:, -1:] - priced_out).max(axis=1)
    price, sold = _cheapest_first(offers[..., MW], offers[..., PRICE], volume)
    _, bought = _cheapest_first(bids[..., MW], -bids[..., PRICE], volume)
    return Trades(price, sold, bought)


def clear_real_time(offers: Floats, capacity: Floats, demand: Floats, ahead: Trades) -> Trades:
    """Buyers take the rest of their demand at any price, and share a shortage in proportion."""
    left, needed = np.maximum(capacity - ahead.sold, 0), np.maximum(demand - ahead.bought, 0)
    wanted = needed.sum(axis=1)
    volume = np.minimum(wanted, left.sum(axis=1))
    price, sold = _cheapest_first(left, offers[..., REAL_TIME_PRICE], volume)
    return Trades(price, sold, needed * (volume / np.maximum(wanted, _DUST))[:, None])


def _cheapest_first(mw: Floats, prices: Floats, volume: Floats) -> tuple[Floats, Floats]:
    """The last accepted price, and what each step trades. Equal prices share in proportion."""
    order = prices.argsort(axis=1)
    reached = np.take_along_axis(mw, order, axis=1).cumsum(axis=1) >= volume[:, None] - _DUST
    games = np.arange(len(mw))
    last = prices[games, order[games, reached.argmax(axis=1)]]
    whole, marginal = mw * (prices < last[:, None]), mw * (prices == last[:, None])
    part = (volume - whole.sum(axis=1)) / np.maximum(marginal.sum(axis=1), _DUST)
    return np.where(volume > _DUST, last, np.nan), whole + marginal * part.clip(0, 1)[:, None]
