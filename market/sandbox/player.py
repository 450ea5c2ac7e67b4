"""An uploaded agent in its seats of a batch of games."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from market.arrays import NO_ROWS, Floats, Ints
from market.code import AgentCode
from market.draws import Draws
from market.errors import OfferError
from market.protocol import Market, PlainOffer
from market.sandbox import replies
from market.sandbox.inside import wire
from market.sandbox.limits import Limits
from market.sandbox.process import AgentProcess, OverrunError
from market.sellers import Fault, Seller


class SandboxedPlayer:
    """Holds `rows` of a batch, where row = game × seats + seat, and at most one in each game.

    `stops` ends its play in some rows from a known period on. If it overruns while it holds a
    single row, that row is stopped too. With more, the `OverrunError` is raised, since the other
    games' variables were lost with the process.
    """

    def __init__(
        self,
        code: AgentCode,
        market: Market,
        draws: Draws,
        rows: Ints,
        limits: Limits,
        stops: Mapping[int, Fault],
    ) -> None:
        self.rows = rows
        #: The first fault of each row.
        self.faults: dict[int, Fault] = {}
        #: The overrun that ended its play, if it holds a single row.
        self.overrun: Fault | None = None
        #: What its process says that it holds for each game. Only for sizing batches.
        self.keeps = wire.HISTORY
        self._market = market
        self._seats = rows % market.seats
        self._stops = {int(np.searchsorted(rows, row)): stop for row, stop in stops.items()}
        self._has_faulted = np.zeros(len(rows), bool)
        self._faulted = NO_ROWS
        self._written_in_full: list[int] = []
        self._period = 0
        flat = market.flat_offers
        seeds = draws.seat_keys("agents", rows // market.seats, self._seats)
        setup = {
            "view_file": str(market.view_file),
            "seats": self._seats.tolist(),
            "seeds": seeds.tolist(),
            "briefings": [market.briefing(seat) for seat in range(market.seats)],
            "default_offers": [market.default_offer(seat) for seat in range(market.seats)],
            "observed": len(market.observation_columns),
            "flat_offers": flat and astuple(flat),
            "reply_bytes": replies.most_reply_bytes(len(rows), flat),
        }
        self.process = AgentProcess(code, limits, setup)
        observed = len(market.observation_columns)
        width = observed + market.history_width
        #: What it is told of the news: results only if it keeps a history.
        self._cells = rows[:, None] * width + np.arange(width if code.uses_history else observed)

    def load(self) -> None:
        self.start_loading()
        self.finish_loading()

    def start_loading(self) -> None:
        self.process.await_confinement()
        self.process.send(wire.LOAD, note={"stop": self._stopping()})

    def finish_loading(self) -> None:
        try:
            _, note = self.process.receive()
        except OverrunError as error:
            self._end(error)
            return
        if note.get("keeps") in (wire.NOTHING, wire.VARIABLES):
            self.keeps = note["keeps"]
        for game, message in replies.read_by_game(note, "errors", len(self.rows)).items():
            self._record(game, replies.clean_message(message))

    def ask(self, period: int, news: Floats, replaced: PlainOffer = None) -> None:
        """`news` holds each row's observation, then its last results.

        With a single row, `replaced` is what was cleared last in place of the agent's offer.
        """
        self._period = period
        if self.overrun:
            return
        note: dict[str, Any] = {}
        if self._stops and (stopping := self._stopping()):
            note["stop"] = stopping
        if self.process.keeps_history:
            if len(self._faulted):
                note["faulted"] = self._faulted.tolist()
            if replaced is not None:
                note["replaced"] = [[0, replaced]]
        self.process.send(period, news.take(self._cells).tobytes(), note)

    def answer(self, offers: Floats) -> Ints:
        """Write the offers to their rows, and return the rows that faulted."""
        if self._written_in_full:
            offers[self._written_in_full] = 0
            self._written_in_full = []
        if not self.overrun:
            try:
                self._faulted = self._read_offers(offers)
                return self.rows[self._faulted] if len(self._faulted) else NO_ROWS
            except OverrunError as error:
                self._end(error)
        return self.rows

    def _read_offers(self, offers: Floats) -> Ints:
        flat = self._market.flat_offers
        raw, note = self.process.receive()
        if (blank := replies.read_flat(raw, flat, self.rows, offers)) is None:
            self.process.send(wire.SPELL_OUT)
            raw, note = self.process.receive()
            if (blank := replies.read_flat(raw, flat, self.rows, offers)) is None:
                self.process.reject_reply()
        if not len(blank):
            return blank

        faulted = np.zeros(len(self.rows), bool)
        faulted[blank] = True
        others = replies.read_by_game(note, "others", len(self.rows))
        for game, offer in others.items():
            faulted[game] = not self._write_offer(game, offer, offers)
        errors = replies.read_by_game(note, "errors", len(self.rows))
        for game in np.flatnonzero(faulted & ~self._has_faulted).tolist():
            no_return = "offer() returned None; it should return a list"
            self._record(game, replies.clean_message(errors.get(game, no_return)))
        self._written_in_full = self.rows[blank].tolist() + self.rows[list(others)].tolist()
        return np.flatnonzero(faulted)

    def _write_offer(self, game: int, offer: PlainOffer, offers: Floats) -> bool:
        try:
            offers[self.rows[game]] = self._market.encode_offer(int(self._seats[game]), offer)
        except OfferError as error:
            self._record(game, replies.clean_message(f"invalid offer: {error}"))
            return False
        return True

    def _stopping(self) -> list[int]:
        games = [game for game, stop in self._stops.items() if stop.period == self._period]
        for game in games:
            self._record(game, self._stops[game].message)
        return games

    def _record(self, game: int, message: str) -> None:
        if not self._has_faulted[game]:
            self._has_faulted[game] = True
            self.faults[int(self.rows[game])] = Fault(self._period, message)

    def _end(self, error: OverrunError) -> None:
        if len(self.rows) > 1:
            raise LostGamesError(int(self.rows[error.game]), Fault(self._period, str(error)), error)
        self.overrun = Fault(self._period, str(error))
        self._record(0, str(error))

    def close(self) -> None:
        self.process.close()


class LostGamesError(Exception):
    """An overrun in one row took down a process that held others."""

    def __init__(self, row: int, fault: Fault, overrun: OverrunError) -> None:
        super().__init__(fault.message)
        self.row = row
        self.fault = fault
        #: If so, the games may only have been too many for one process.
        self.out_of_memory = overrun.out_of_memory


def loading_fault(
    seller: Seller, market: Market, limits: Limits | None = None, seat: int = 0
) -> Fault | None:
    """Why a seller cannot even be loaded, if it cannot."""
    if not isinstance(seller, AgentCode):
        return None
    limits = limits or Limits.from_environment()
    player = SandboxedPlayer(seller, market, Draws(0, [0]), np.array([seat]), limits, {})
    try:
        player.load()
    finally:
        player.close()
    return player.faults.get(seat)
