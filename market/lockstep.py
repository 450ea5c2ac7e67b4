"""Advances many games one period at a time, with one message to each agent and one clearing."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from statistics import median
from time import perf_counter
from typing import TypeVar

import numpy as np

from market.arrays import Flags, Floats, Ints, compiled
from market.code import AgentCode
from market.draws import Draws
from market.players import BuiltInPlayer, Player, RecordedPlayer, WithdrawnPlayer
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sandbox.player import SandboxedPlayer
from market.sellers import BuiltIn, Fault, Recorded, Seller, Withdrawn

#: A game's place in its batch, and a seat in it.
Place = tuple[int, int]
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Trace:
    """Every period of a batch. Each array's first axes are game, then period."""

    totals: Floats
    results: Floats
    offers: Floats
    faulted: Flags


@dataclass
class Played:
    """What came of a batch. Arrays are games × seats."""

    #: Mean earnings a period.
    earnings: Floats
    #: The number of periods faulted.
    faults: Ints
    first_faults: dict[Place, Fault] = field(default_factory=dict)
    #: The faults that ended an agent's play in a game.
    overruns: dict[Place, Fault] = field(default_factory=dict)
    #: By seller: the start of what it printed in its first game.
    printed: dict[int, str] = field(default_factory=dict)
    #: By seller: the time in its own code, as its process reports it. Only for estimates.
    seconds: dict[int, float] = field(default_factory=dict)
    #: By seller: what its process holds for each game. Only for sizing batches.
    keeps: dict[int, str] = field(default_factory=dict)
    #: The usual time of the market's own clearing, for each seat and period.
    clearing_seconds: float = 0.0
    #: The sellers that were withdrawn, after which the batch was played again.
    withdrawn: dict[int, Withdrawn] = field(default_factory=dict)
    trace: Trace | None = None

    def part(self, games: range, seller: int) -> "Played":
        """Some of its games without their trace, as if `seller` were the only agent to play."""

        def among(faults: Mapping[Place, Fault]) -> dict[Place, Fault]:
            return {(g - games.start, seat): f for (g, seat), f in faults.items() if g in games}

        def own(values: Mapping[int, _Value]) -> dict[int, _Value]:
            return {seller: values[seller]} if seller in values else {}

        return Played(
            self.earnings[games],
            self.faults[games],
            among(self.first_faults),
            among(self.overruns),
            own(self.printed),
            own(self.seconds),
            own(self.keeps),
            self.clearing_seconds,
        )


def play_lockstep(
    market: Market,
    sellers: Sequence[Seller],
    lineups: Ints,
    draws: Draws,
    *,
    periods: int,
    limits: Limits,
    stops: Mapping[Place, Fault],
    trace: bool,
    each_period: Callable[[], None] | None,
) -> Played:
    """Play `lineups` (games × seats of indexes into `sellers`), or raise `LostGamesError`."""
    seats, holders = market.seats, lineups.ravel()
    players: list[Player] = []
    agents: dict[int, SandboxedPlayer] = {}
    with ExitStack() as processes:
        for index in np.unique(holders).tolist():
            seller, rows = sellers[index], np.flatnonzero(holders == index)
            if isinstance(seller, AgentCode):
                own = {
                    g * seats + s: stop for (g, s), stop in stops.items() if lineups[g, s] == index
                }
                agents[index] = agent = SandboxedPlayer(seller, market, draws, rows, limits, own)
                processes.callback(agent.close)
                players.append(agent)
            else:
                players.append(_trusted_player(seller, market, draws, rows))
        for agent in agents.values():
            agent.process.neighbours = [a.process for a in agents.values() if a is not agent]
            agent.start_loading()
        for agent in agents.values():
            agent.finish_loading()
        played = _run(market, players, draws, periods, trace, each_period)

    for player in players:
        played.first_faults |= {divmod(row, seats): fault for row, fault in player.faults.items()}
    played.overruns |= stops
    for index, agent in agents.items():
        played.printed[index], played.seconds[index] = agent.process.printed, agent.process.seconds
        played.keeps[index] = agent.keeps
        if agent.overrun:
            played.overruns[divmod(int(agent.rows[0]), seats)] = agent.overrun
    return played


def _trusted_player(
    seller: BuiltIn | Recorded | Withdrawn, market: Market, draws: Draws, rows: Ints
) -> Player:
    if isinstance(seller, BuiltIn):
        return BuiltInPlayer(seller, market, draws, rows)
    if isinstance(seller, Recorded):
        return RecordedPlayer(seller, market, rows)
    return WithdrawnPlayer(seller, rows)


def _needs_no_results(player: Player) -> bool:
    return isinstance(player, SandboxedPlayer) and not player.process.keeps_history


def _run(
    market: Market,
    players: Sequence[Player],
    draws: Draws,
    periods: int,
    trace: bool,
    each_period: Callable[[], None] | None,
) -> Played:
    shape = (len(draws.games), market.seats)
    rows, observed = shape[0] * shape[1], len(market.observation_columns)
    defaults = np.array([market.encode_offer(s, market.default_offer(s)) for s in range(shape[1])])
    news = np.zeros((rows, observed + market.history_width))
    offers = np.zeros((rows, market.offer_width))
    earnings, faults = np.zeros(rows), np.zeros(rows, np.int64)
    kept, state, clearing_seconds = [], None, []

    # Agents that need no results start on the next period while this one clears.
    ahead = [player for player in players if _needs_no_results(player) and not market.stateful]
    in_turn = [player for player in players if player not in ahead]

    def ask(asked: Sequence[Player], period: int) -> None:
        if asked and period <= periods:
            news[:, :observed] = market.observe(draws, period, state).reshape(rows, observed)
            for player in asked:
                player.ask(period, news)

    ask(ahead, 1)
    for period in range(1, periods + 1):
        ask(in_turn, period)
        faulted = np.zeros(rows, bool)
        for player in players:
            if len(failed := player.answer(offers)):
                offers[failed] = defaults[failed % market.seats]
                faulted[failed] = True
                faults[failed] += 1
        ask(ahead, period + 1)
        batch = offers.reshape(*shape, -1), faulted.reshape(shape)
        started = perf_counter()
        outcome = market.clear(draws, period, *batch, state)
        clearing_seconds.append(perf_counter() - started)
        state = outcome.state
        _take_results(outcome.results.reshape(rows, -1), observed, news, earnings)
        if trace:
            kept.append((outcome.totals, outcome.results, batch[0].copy(), batch[1]))
        if each_period:
            each_period()

    played = Played((earnings / periods).reshape(shape), faults.reshape(shape))
    played.clearing_seconds = median(clearing_seconds) / rows
    if trace:
        played.trace = Trace(*(np.stack(arrays, axis=1) for arrays in zip(*kept, strict=True)))
    return played


@compiled
def _take_results(results: Floats, observed: int, news: Floats, earnings: Floats) -> None:
    for row in range(len(results)):
        earnings[row] += results[row, 0]
        for column in range(news.shape[1] - observed):
            news[row, observed + column] = results[row, column]
