"""An uploaded agent in one seat of a live game."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from market.code import AgentCode
from market.protocol import PlainOffer
from market.sandbox.limits import Limits
from market.sandbox.player import SandboxedPlayer
from market.stepwise import Game, Row


class Past(NamedTuple):
    """A cleared period of the seat, whoever held it."""

    offer: PlainOffer
    faulted: bool
    result: Row


class Move(NamedTuple):
    #: After a fault, the market's default offer.
    offer: PlainOffer
    fault: str | None


class AgentSeat:
    """Calls block for as long as the agent's limits allow. Use it from one thread at a time."""

    def __init__(self, game: Game, seat: int, code: AgentCode) -> None:
        self._game = game
        self._seat = seat
        market = game.market
        limits = Limits.from_environment()
        self._player = SandboxedPlayer(code, market, game.draws, np.array([seat]), limits, {})
        self._player.load()
        self._observed = len(market.observation_columns)
        self._remembered = list(market.result_columns)[: market.history_width]
        self._news = np.zeros((market.seats, self._observed + market.history_width))
        self._offers = np.zeros((market.seats, market.offer_width))
        self._move: Move | None = None
        self._replaced: PlainOffer = None
        #: The number of periods whose results the agent has been told.
        self.played = 0

    def offer(self, period: int, past: Iterable[Past] = ()) -> Move:
        """The agent's move. `past` holds the periods from `played` + 1 to `period` − 1.

        The agent plays through any of them that it has not seen, which gives it its memory back.
        Asking twice for one period calls it once.
        """
        for offer, _, result in past:
            own = self._decide()
            self._replaced = None if offer == own.offer else offer
            told = np.array([result[name] for name in self._remembered], dtype=float)
            self._news[self._seat, self._observed :] = told
            self._move = None
            self.played += 1
        if period != self.played + 1:
            raise ValueError(f"period {period} cannot follow period {self.played}")
        return self._decide()

    def _decide(self) -> Move:
        if self._move is None:
            market, player, period = self._game.market, self._player, self.played + 1
            self._news[:, : self._observed] = self._game.observations(period)
            player.ask(period, self._news, self._replaced)
            if len(player.answer(self._offers)):
                fault = player.overrun or player.faults[self._seat]
                cause = fault.message if fault.period == period else f"first in {fault}"
                self._move = Move(market.default_offer(self._seat), cause)
            else:
                self._move = Move(market.decode_offer(self._seat, self._offers[self._seat]), None)
        return self._move

    def close(self) -> None:
        self._player.close()
