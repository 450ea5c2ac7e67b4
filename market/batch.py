"""Plays a batch of games to its end, whatever its agents do.

Games are repeatable, so a process that dies needs no rescue: the batch is played again, with the
culprit stopped where it overran or, if memory ran out, with fewer games to a process.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike

from market.arrays import Ints
from market.draws import Draws
from market.lockstep import Place, Played, Trace, play_lockstep
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sandbox.player import LostGamesError
from market.sellers import Fault, Seller, Withdrawn


def play_batch(
    market: Market,
    sellers: Sequence[Seller],
    lineups: ArrayLike,
    draws: Draws,
    *,
    periods: int | None = None,
    limits: Limits | None = None,
    stops: Mapping[Place, Fault] | None = None,
    trace: bool = False,
    each_period: Callable[[], None] | None = None,
) -> Played:
    """Play `lineups`: games × seats of indexes into `sellers`.

    An `AgentCode` index may stand once in a game. `stops` are overruns known from an earlier run,
    and `each_period` may raise to cancel.
    """
    limits = limits or Limits.from_environment()
    seating = np.asarray(lineups, dtype=np.int64).reshape(len(draws.games), market.seats)
    sellers, overruns = list(sellers), dict(stops or {})
    withdrawn: dict[int, Withdrawn] = {}
    parts: list[Played] = []
    start, size = 0, len(seating)
    while start < len(seating):
        end = start + size
        try:
            part = play_lockstep(
                market,
                sellers,
                seating[start:end],
                Draws(draws.seed, draws.games[start:end]),
                periods=periods or market.periods,
                limits=limits,
                stops={(g - start, s): f for (g, s), f in overruns.items() if start <= g < end},
                trace=trace,
                each_period=each_period,
            )
        except LostGamesError as lost:
            game, seat = divmod(lost.row, market.seats)
            if lost.out_of_memory:
                size = (min(size, len(seating) - start) + 1) // 2
            elif (start + game, seat) in overruns:
                # It blames a game that was already stopped, so it will never get through.
                overruns |= _blame_more(overruns, seating, start + game, seat, lost.fault)
            else:
                overruns[start + game, seat] = lost.fault
        else:
            overruns |= _shift(part.overruns, start)
            parts.append(part)
            start = end
        if out := overran_too_often(
            sellers, [(seating[p], f) for p, f in overruns.items()], limits
        ):
            withdrawn |= out
            sellers = [out.get(index, seller) for index, seller in enumerate(sellers)]
            overruns = {place: f for place, f in overruns.items() if seating[place] not in out}
            parts, start, size = [], 0, len(seating)
    played = parts[0] if len(parts) == 1 else _join(parts)
    played.withdrawn = withdrawn
    return played


def overran_too_often(
    sellers: Sequence[Seller], overruns: Sequence[tuple[int, Fault]], limits: Limits
) -> dict[int, Withdrawn]:
    """Those who are withdrawn for `overruns`, each of which names a seller's index."""
    by_seller: dict[int, list[Fault]] = {}
    for index, fault in overruns:
        by_seller.setdefault(int(index), []).append(fault)
    return {
        index: Withdrawn(
            sellers[index].name, f"withdrawn after {limits.overruns} overruns ({faults[0]})"
        )
        for index, faults in by_seller.items()
        if len(faults) >= limits.overruns
    }


def _blame_more(
    overruns: Mapping[Place, Fault], seating: Ints, game: int, seat: int, fault: Fault
) -> dict[Place, Fault]:
    """Stop the seller from the start in its games that overran, and in one more."""
    places = [(g, s) for g, s in np.argwhere(seating == seating[game, seat]).tolist()]
    blamed = [p for p in places if p in overruns] + [p for p in places if p not in overruns][:1]
    return dict.fromkeys(blamed, Fault(0, fault.message))


def _shift(faults: Mapping[Place, Fault], games: int) -> dict[Place, Fault]:
    return {(game + games, seat): fault for (game, seat), fault in faults.items()}


def _join(parts: Sequence[Played]) -> Played:
    whole = Played(
        np.concatenate([part.earnings for part in parts]),
        np.concatenate([part.faults for part in parts]),
    )
    start = 0
    for part in parts:
        whole.first_faults |= _shift(part.first_faults, start)
        whole.overruns |= _shift(part.overruns, start)
        whole.printed = part.printed | whole.printed
        whole.keeps |= part.keeps
        for index, seconds in part.seconds.items():
            whole.seconds[index] = whole.seconds.get(index, 0) + seconds
        start += len(part.earnings)
    if traces := [part.trace for part in parts if part.trace]:
        arrays = ([getattr(trace, field.name) for trace in traces] for field in fields(Trace))
        whole.trace = Trace(*map(np.concatenate, arrays))
    return whole
