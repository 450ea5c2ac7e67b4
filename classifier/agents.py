"""Labels an agent by playing the six scenarios with it, and with each twin in its seat."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from classifier.classification import Classification, Observed, earned, summarize
from classifier.scenarios import SCENARIOS, TYPES, mix_name, rivals_in
from market.arrays import Floats
from market.batch import play_batch
from market.designs import open_market
from market.draws import Draws, hash_words, new_seed
from market.entrants import Entrant, read_seller
from market.errors import InputError
from market.lockstep import Played, play_lockstep
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sandbox.player import loading_fault
from market.sellers import BuiltIn, Seller

_STANDARDIZED = [BuiltIn(name) for name in TYPES]


def can_classify(market: Market) -> bool:
    return all(name in market.strategies for name in TYPES)


def require_types(market: Market) -> None:
    if not can_classify(market):
        raise InputError(f"the '{market.rules.market}' market has no types to label agents by")


class Testbed:
    """The six scenarios under one seed. Every subject meets the same load and tie draws."""

    __test__ = False  # Not a class of tests, whatever pytest makes of its name.

    def __init__(self, market: Market, seed: int) -> None:
        require_types(market)
        self._market = market
        self._seed = seed
        self._games = [hash_words("scenario", number) for number in range(len(SCENARIOS))]
        self._rivals = [rivals_in(scenario, market.seats) for scenario in SCENARIOS]

    def _lineups(self, subject: int) -> list[list[int]]:
        return [[subject, *map(TYPES.index, rivals)] for rivals in self._rivals]

    @cached_property
    def _twins(self) -> Floats:
        """types × scenarios × periods."""
        lineups = [self._lineups(twin) for twin in range(len(TYPES))]
        draws = Draws(self._seed, self._games * len(TYPES))
        trace = play_batch(self._market, _STANDARDIZED, lineups, draws, trace=True).trace
        assert trace is not None
        return earned(self._market, trace)[:, 0].reshape(len(TYPES), len(SCENARIOS), -1)

    def play(
        self,
        subject: Seller,
        limits: Limits | None = None,
        each_period: Callable[[], None] | None = None,
    ) -> tuple[list[Observed], Played]:
        """The subject is the last of the batch's sellers, and holds seat 0."""
        played = play_batch(
            self._market,
            [*_STANDARDIZED, subject],
            self._lineups(len(TYPES)),
            Draws(self._seed, self._games),
            limits=limits,
            trace=True,
            each_period=each_period,
        )
        return self._observed(played)[0], played

    def play_together(
        self, subjects: Sequence[Seller], limits: Limits, each_period: Callable[[], None]
    ) -> tuple[list[list[Observed]], Played]:
        """The same games for each subject in turn, in one batch. An overrun is raised."""
        holders = range(len(TYPES), len(TYPES) + len(subjects))
        played = play_lockstep(
            self._market,
            [*_STANDARDIZED, *subjects],
            np.concatenate([self._lineups(holder) for holder in holders]),
            Draws(self._seed, self._games * len(subjects)),
            periods=self._market.periods,
            limits=limits,
            stops={},
            trace=True,
            each_period=each_period,
        )
        return self._observed(played), played

    def _observed(self, played: Played) -> list[list[Observed]]:
        """By subject and scenario."""
        assert played.trace is not None
        earnings, faulted = earned(self._market, played.trace), played.trace.faulted[:, :, 0]
        games = []
        for game, seats in enumerate(earnings):
            at = game % len(SCENARIOS)
            rivals, twins = self._rivals[at], self._twins[:, at]
            games.append(
                Observed(mix_name(rivals), seats[0], faulted[game], twins, rivals, seats[1:])
            )
        return [games[at : at + len(SCENARIOS)] for at in range(0, len(games), len(SCENARIOS))]


def classify(
    agent: Entrant, market: Market | None = None, *, seed: int | None = None
) -> Classification:
    """Label one agent: a built-in agent's name, an agent's path, or its code."""
    market = market or open_market()
    subject = read_seller(agent, market)
    if fault := loading_fault(subject, market):
        raise InputError(f"{subject.name} cannot be loaded: {fault.message}")
    games, _ = Testbed(market, new_seed() if seed is None else seed).play(subject)
    return summarize(subject.name, games)
