"""An entrant's trial: whether it loads and, where the market has types, which type it is."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np
from pydantic import TypeAdapter

from classifier.agents import Testbed, can_classify
from classifier.classification import Classification, summarize
from classifier.scenarios import TYPES
from market.batch import play_batch
from market.draws import Draws, hash_words
from market.lockstep import Played
from market.protocol import Market
from market.sandbox.inside import wire
from market.sandbox.limits import Limits
from market.sandbox.player import LostGamesError, loading_fault
from market.sellers import BuiltIn, Fault, Seller
from tournament.context import Context, fingerprint
from tournament.plan import seats_of


@dataclass(frozen=True)
class Trial:
    #: Why it cannot be loaded. If set, nothing was played.
    rejection: str | None = None
    classification: Classification | None = None
    #: The mean a period, and the periods faulted, over the trial's games.
    earnings: float = 0.0
    faults: int = 0
    periods: int = 0
    first_faults: list[Fault] = field(default_factory=list)
    overruns: list[Fault] = field(default_factory=list)
    #: Why it was withdrawn, if it overran too often even here.
    withdrawal: str | None = None
    #: The start of what it printed in its first game.
    printed: str = ""
    #: The time of one call of `offer` and its share of the clearing, for `plan_tournament`.
    call_seconds: float = 0.0
    #: What it holds for each game, which bounds the games in a batch.
    keeps: str = wire.HISTORY

    def to_json(self) -> str:
        return _TRIAL.dump_json(self).decode()

    @staticmethod
    def from_json(text: str | bytes) -> "Trial":
        return _TRIAL.validate_json(text)


_TRIAL = TypeAdapter(Trial)

#: Trials that are played together keep every period: so many seats × periods in each scenario.
_TOGETHER_CALLS = 24_000
_TOGETHER_AGENTS = 20
#: The most work that a slow agent can waste before each is tried alone.
_TOGETHER_SECONDS = 5


#: The twins are the same for every entrant.
_testbed: Callable[..., Testbed] = lru_cache(maxsize=1)(Testbed)


def run_trial(
    seller: Seller,
    market: Market,
    seed: int,
    limits: Limits | None = None,
    each_period: Callable[[], None] | None = None,
    *,
    role: str | None = None,
) -> Trial:
    seat = seats_of(market, role)[0]
    if fault := loading_fault(seller, market, limits, seat):
        return Trial(rejection=fault.message)
    if can_classify(market):
        games, played = _testbed(market, seed).play(seller, limits, each_period)
        classification = summarize(seller.name, games)
    else:
        sellers = [seller, BuiltIn(market.standardized[0])]
        lineup = np.arange(market.seats) != seat
        draws = Draws(seed, [0])
        played = play_batch(market, sellers, lineup, draws, limits=limits, each_period=each_period)
        classification = None
    return _trial(played, seat, market, classification)


class _TooSlowError(Exception):
    pass


def _try_together(
    sellers: Sequence[Seller],
    market: Market,
    seed: int,
    limits: Limits,
    each_period: Callable[[], None] | None,
) -> list[Trial | None]:
    """The trials of quick and sound agents, whose time alone is mostly spent in waking them.

    None stands for each that needs `run_trial`.
    """
    ends: list[float] = []

    def watch() -> None:
        if each_period:
            each_period()
        ends.append(time.monotonic())
        if ends[-1] - ends[0] > _TOGETHER_SECONDS:
            raise _TooSlowError

    trials: list[Trial | None] = [None] * len(sellers)
    sound = []
    for at, seller in enumerate(sellers):
        if fault := loading_fault(seller, market, limits):
            trials[at] = Trial(rejection=fault.message)
        else:
            sound.append(at)
        if each_period:
            each_period()
    if not sound:
        return trials
    try:
        subjects = [sellers[at] for at in sound]
        observed, played = _testbed(market, seed).play_together(subjects, limits, watch)
    except (LostGamesError, _TooSlowError):
        return trials
    for turn, (at, games) in enumerate(zip(sound, observed, strict=True)):
        own = played.part(range(turn * len(games), (turn + 1) * len(games)), len(TYPES) + turn)
        trials[at] = _trial(own, 0, market, summarize(sellers[at].name, games))
    return trials


def _trial(
    played: Played, seat: int, market: Market, classification: Classification | None
) -> Trial:
    periods = len(played.earnings) * market.periods
    return Trial(
        classification=classification,
        earnings=float(played.earnings[:, seat].mean()),
        faults=int(played.faults[:, seat].sum()),
        periods=periods,
        first_faults=distinct([played.first_faults[at] for at in sorted(played.first_faults)]),
        overruns=list(played.overruns.values()),
        withdrawal=next((out.reason for out in played.withdrawn.values()), None),
        printed="".join(played.printed.values()),
        call_seconds=_in_a_batch(sum(played.seconds.values()) / periods + played.clearing_seconds),
        keeps=next(iter(played.keeps.values()), wire.NOTHING),
    )


def run_trials(sellers: Sequence[Seller], context: Context) -> list[Trial]:
    """Trials that the checkpoints hold are not played again."""
    keys = [
        f"trial-{context.key}-{hash_words(fingerprint(seller), context.role):016x}"
        for seller in sellers
    ]
    trials = {key: Trial.from_json(kept) for key in keys for kept in context.checkpoints.load(key)}
    waiting = {k: s for k, s in zip(keys, sellers, strict=True) if k not in trials}
    total = len(trials) + len(waiting)
    context.report(len(trials), total, "Trying each agent")
    for key, trial in _play_trials(waiting, context):
        trials[key] = trial
        context.checkpoints.add(key, trial.to_json().encode())
        context.report(len(trials), total, "Trying each agent")
    return [_named(trials[key], seller.name) for key, seller in zip(keys, sellers, strict=True)]


def _play_trials(sellers: dict[str, Seller], context: Context) -> Iterator[tuple[str, Trial]]:
    market, alone = context.market, list(sellers)
    terms = market, context.seed, context.limits
    share = -(-len(alone) // context.workers.count)
    size = min(share, _TOGETHER_AGENTS, _TOGETHER_CALLS // (market.seats * market.periods))
    if size > 1 and can_classify(market):
        groups, alone = [alone[at : at + size] for at in range(0, len(alone), size)], []
        tasks = (partial(_try_together, [sellers[key] for key in keys], *terms) for keys in groups)
        for position, trials in context.workers.run(tasks, context.heartbeat):
            for key, trial in zip(groups[position], trials, strict=True):
                if trial:
                    yield key, trial
                else:
                    alone.append(key)
    singles = (partial(run_trial, sellers[key], *terms, role=context.role) for key in alone)
    for position, single in context.workers.run(singles, context.heartbeat):
        yield alone[position], single


def distinct(faults: Sequence[Fault], most: int = 5) -> list[Fault]:
    """The first few faults with different messages."""
    by_message: dict[str, Fault] = {}
    for fault in faults:
        by_message.setdefault(fault.message, fault)
    return list(by_message.values())[:most]


def _in_a_batch(call_seconds: float) -> float:
    """A trial wakes its agent for a few calls at a time, which is most of a quick call's time."""
    return max(call_seconds - 8e-6, call_seconds / 6)


def _named(trial: Trial, name: str) -> Trial:
    if trial.classification is None:
        return trial
    return replace(trial, classification=replace(trial.classification, name=name))
