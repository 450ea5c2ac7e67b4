"""Plays schedules in lockstep batches, and never plays the same game twice."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from pydantic import TypeAdapter

from market.arrays import Floats, Ints
from market.batch import overran_too_often, play_batch
from market.code import AgentCode
from market.draws import Draws, scramble_each
from market.lockstep import Played
from market.protocol import Market
from market.sandbox.inside import wire
from market.sandbox.limits import Limits
from market.sellers import Fault, Seller, Withdrawn
from tournament.context import Context, fingerprint
from tournament.schedules import Schedule

#: Calls in a batch. More spread the cost of each process and message further.
BATCH_CALLS = 12_000_000
#: What a call counts as, by the memory that its agent holds. A history takes 300 bytes a call.
_WEIGHTS = {wire.NOTHING: 1, wire.VARIABLES: 3, wire.HISTORY: 12}
#: A kill loses no more than about this much work, however slow the agents or the market are.
BATCH_SECONDS = 20
#: Each agent in a batch has a process and a socket.
BATCH_AGENTS = 200

#: Faults are put into words for this many of a seller's games in each batch.
_NOTES_A_SELLER = 5


@dataclass(frozen=True)
class Note:
    """The first fault of a seat in a game, or the overrun that ended its play."""

    game: int
    seat: int
    fault: Fault
    overrun: bool


_NOTES = TypeAdapter(list[Note])


@dataclass(frozen=True)
class Games:
    """A schedule with its results. Arrays are games × seats."""

    schedule: Schedule
    earnings: Floats
    faults: Ints
    notes: list[Note]

    @staticmethod
    def join(parts: Sequence["Games"]) -> "Games":
        starts = np.cumsum([0, *(len(part.schedule) for part in parts)]).tolist()
        return Games(
            Schedule(
                np.concatenate([part.schedule.lineups for part in parts]),
                np.concatenate([part.schedule.numbers for part in parts]),
            ),
            np.concatenate([part.earnings for part in parts]),
            np.concatenate([part.faults for part in parts]),
            [
                Note(note.game + start, note.seat, note.fault, note.overrun)
                for start, part in zip(starts, parts, strict=False)
                for note in part.notes
            ],
        )


class WithdrawalError(Exception):
    """Some sellers overran too often, so whatever they have played must be played again."""

    def __init__(self, withdrawn: dict[int, Withdrawn]) -> None:
        self.withdrawn = withdrawn


class Runner:
    def __init__(
        self, context: Context, sellers: Sequence[Seller], keeps: Sequence[str] = ()
    ) -> None:
        """`keeps` is what the first sellers hold for each game, as their trials found."""
        self.context = context
        self.sellers = list(sellers)
        self._weights = np.ones(len(sellers), np.int8)
        self._weights[: len(keeps)] = [_WEIGHTS[kept] for kept in keeps]
        #: By game key and seat: the seller that overran, and how.
        self.overruns: dict[tuple[int, int], tuple[int, Fault]] = {}
        seats = context.market.seats
        self._row = np.dtype([("key", "<i8"), ("earnings", "<f8", seats), ("faults", "<i2", seats)])
        self._store_key = f"games-{context.key}"
        self._pieces = list(context.checkpoints.load(self._store_key))

    def play(self, schedule: Schedule, stage: str, withdraws: bool = True) -> Games:
        """Raises `WithdrawalError`, unless these games are an aside and `withdraws` is off."""
        keys = self._keys(schedule)
        order = keys.argsort()
        games = Games(
            schedule, np.zeros(schedule.lineups.shape), np.full(schedule.lineups.shape, -1), []
        )
        for piece in self._pieces:
            self._take(piece, keys, order, games, withdraws)
        missing = np.flatnonzero(games.faults[:, 0] < 0)
        batches = list(self._cut(schedule, missing))
        done = len(schedule) - len(missing)
        self.context.report(done, len(schedule), stage)
        tasks = (self._task(schedule.take(batch)) for batch in batches)
        for position, played in self.context.workers.run(tasks, self.context.heartbeat):
            batch = batches[position]
            present = np.unique(schedule.lineups[batch])
            if played.withdrawn and withdraws:
                raise WithdrawalError({int(present[at]): w for at, w in played.withdrawn.items()})
            piece = self._pack(keys[batch], schedule.lineups[batch], played)
            if not played.withdrawn:
                self._pieces.append(piece)
                self.context.checkpoints.add(self._store_key, piece)
            self._take(piece, keys, order, games, withdraws)
            done += len(batch)
            self.context.report(done, len(schedule), stage)
        games.notes.sort(key=lambda note: (note.game, note.seat))
        return games

    def _keys(self, schedule: Schedule) -> Ints:
        """A key for each game, from its number and the code in each seat."""
        prints = np.array([fingerprint(seller) for seller in self.sellers])
        keys = schedule.numbers.astype(np.uint64)
        for holders in schedule.lineups.T:
            keys = scramble_each(keys, prints[holders] + 1)
        return keys.view(np.int64)

    def _cut(self, schedule: Schedule, games: Ints) -> Iterator[Ints]:
        market = self.context.market
        is_agent = np.array([isinstance(seller, AgentCode) for seller in self.sellers])
        weight = self._weights[schedule.lineups].mean()
        by_memory = BATCH_CALLS / (market.periods * market.seats * weight)
        by_time = BATCH_SECONDS / max(self.context.game_seconds, 1e-9)
        # Equal batches, as many for each worker.
        workers = self.context.workers.count
        count = workers * math.ceil(len(games) / min(by_memory, by_time) / workers)
        most = math.ceil(len(games) / max(count, 1))
        start = 0
        while start < len(games):
            batch = games[start : start + most]
            while (
                len(batch) > 1 and is_agent[np.unique(schedule.lineups[batch])].sum() > BATCH_AGENTS
            ):
                batch = batch[: len(batch) // 2]
            yield batch
            start += len(batch)

    def _task(self, batch: Schedule) -> Callable[[Callable[[], None] | None], Played]:
        present, lineups = np.unique(batch.lineups, return_inverse=True)
        context, sellers = self.context, [self.sellers[index] for index in present]
        seating = Schedule(lineups.reshape(batch.lineups.shape), batch.numbers)
        return partial(_play, context.market, sellers, seating, context.seed, context.limits)

    def _pack(self, keys: Ints, lineups: Ints, played: Played) -> bytes:
        """A count, a row a game, and then the notes as JSON."""
        rows = np.empty(len(keys), self._row)
        rows["key"], rows["earnings"], rows["faults"] = keys, played.earnings, played.faults
        notes = [Note(*place, fault, True) for place, fault in played.overruns.items()]
        seen: dict[int, set[str]] = {}
        for place, fault in sorted(played.first_faults.items()):
            messages = seen.setdefault(int(lineups[place]), set())
            if len(messages) < _NOTES_A_SELLER and fault.message not in messages:
                messages.add(fault.message)
                notes.append(Note(*place, fault, False))
        return len(rows).to_bytes(4) + rows.tobytes() + _NOTES.dump_json(notes)

    def _take(self, piece: bytes, keys: Ints, order: Ints, games: Games, withdraws: bool) -> None:
        """Fill in those of `games` that `piece` holds and that are still open."""
        rows = np.frombuffer(piece, self._row, int.from_bytes(piece[:4]), 4)
        first = np.searchsorted(keys, rows["key"], "left", order)
        after = np.searchsorted(keys, rows["key"], "right", order)
        notes = _NOTES.validate_json(piece[4 + rows.nbytes :])
        # Entrants with the same code can make several games of one key.
        for copy in range((after - first).max()):
            at = order[np.minimum(first + copy, len(keys) - 1)]
            found = (first + copy < after) & (games.faults[at, 0] < 0)
            games.earnings[at[found]] = rows["earnings"][found]
            games.faults[at[found]] = rows["faults"][found]
            for note in (note for note in notes if found[note.game]):
                game = int(at[note.game])
                games.notes.append(Note(game, note.seat, note.fault, note.overrun))
                if note.overrun and withdraws:
                    holder = int(games.schedule.lineups[game, note.seat])
                    self.overruns[int(keys[game]), note.seat] = holder, note.fault
        if withdraws:
            self.check_overruns()

    def check_overruns(self) -> None:
        playing = [o for o in self.overruns.values() if isinstance(self.sellers[o[0]], AgentCode)]
        if withdrawn := overran_too_often(self.sellers, playing, self.context.limits):
            raise WithdrawalError(withdrawn)


def _play(
    market: Market,
    sellers: Sequence[Seller],
    batch: Schedule,
    seed: int,
    limits: Limits,
    heartbeat: Callable[[], None] | None,
) -> Played:
    draws = Draws(seed, batch.numbers)
    return play_batch(market, sellers, batch.lineups, draws, limits=limits, each_period=heartbeat)
