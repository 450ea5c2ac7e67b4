"""An entrant's score, and how far other draws could move it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from market.arrays import Floats, Ints
from market.draws import hash_words, scramble_each
from tournament.plan import REPEATED_GAMES_EACH
from tournament.runner import Games, Runner
from tournament.schedules import Schedule

_Z = 1.959964


@dataclass(frozen=True)
class Score:
    """A weighted mean of an entrant's earnings in some games."""

    games: Games
    #: The entrant's places in those games, each as game × seats + seat.
    rows: Ints
    weights: Floats
    #: How far the entrant got. A higher tier ranks above a lower one, whatever the earnings.
    tier: int = 0
    stage: str = ""

    @property
    def earnings(self) -> float:
        # Rounded, so that the weights' own rounding does not show in a mean of equal values.
        return round(float(self.games.earnings.ravel()[self.rows] @ self.weights), 9)

    @property
    def faults(self) -> int:
        return int(self.games.faults.ravel()[self.rows].sum())

    def pick(self, count: int) -> Ints:
        """`count` rows, spread evenly by weight over the games in the order of their numbers."""
        seats = self.games.earnings.shape[1]
        order = self.games.schedule.numbers[self.rows // seats].argsort(kind="stable")
        marks = (np.arange(count) + 0.5) / count
        picked: Ints = self.rows[order][np.searchsorted(self.weights[order].cumsum(), marks)]
        return picked


def mean_scores(games: Games, entrants: int, tier: int = 0, stage: str = "") -> dict[int, Score]:
    """The plain mean of each entrant that is in `games`."""
    holders = games.schedule.lineups.ravel()
    order = holders.argsort(kind="stable")
    edges = np.searchsorted(holders[order], np.arange(entrants + 1))
    return {
        entrant: Score(games, rows, np.full(len(rows), 1 / len(rows)), tier, stage)
        for entrant in range(entrants)
        if len(rows := order[edges[entrant] : edges[entrant + 1]])
    }


class Spread(NamedTuple):
    standard_error: float
    degrees_of_freedom: int

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval."""
        return self.standard_error * student_t(self.degrees_of_freedom)


def student_t(freedom: int) -> float:
    """The 97.5% point, to 0.1% (Abramowitz and Stegun 26.7.5). SciPy takes longer to import."""
    if freedom <= 3:
        return (12.706, 4.303, 3.182)[max(freedom, 1) - 1]
    first = (_Z**3 + _Z) / 4
    second = (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / 96
    third = (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / 384
    fourth = (79 * _Z**9 + 776 * _Z**7 + 1482 * _Z**5 - 1920 * _Z**3 - 945 * _Z) / 92160
    return _Z + (first + (second + (third + fourth / freedom) / freedom) / freedom) / freedom


def spread_over_games(score: Score) -> Spread:
    """For a sample, where the choice of rivals is part of the luck."""
    earnings = score.games.earnings.ravel()[score.rows]
    return Spread(float(earnings.std(ddof=1) / np.sqrt(len(earnings))), len(earnings) - 1)


def spreads_over_draws(scores: Mapping[int, Score], runner: Runner) -> dict[int, Spread]:
    """For fixed line-ups, where only load, ties and the agents' own dice are luck.

    The spread between such games is mostly the mix of rivals, and would overstate the luck many
    times. So a few of each entrant's games are played twice more, with other draws.
    """
    seats = runner.context.market.seats
    picked = [(s.games, s.pick(REPEATED_GAMES_EACH) // seats) for s in scores.values()]
    lineups = np.concatenate([games.schedule.lineups[at] for games, at in picked])
    numbers = np.concatenate([games.schedule.numbers[at] for games, at in picked])
    # A game that is picked again gets other draws again.
    salts = [
        hash_words("repeat", run, runner.sellers[entrant].name, pick)
        for run in range(2)
        for entrant in scores
        for pick in range(REPEATED_GAMES_EACH)
    ]
    fresh = scramble_each(np.tile(numbers, 2).astype(np.uint64), np.array(salts)) >> np.uint64(1)
    schedule = Schedule(np.tile(lineups, (2, 1)), fresh.astype(np.int64))
    repeats = runner.play(schedule, "Measuring the intervals", withdraws=False)
    first, second = np.split(repeats.earnings, 2)

    sources = np.repeat([id(games) for games, _ in picked], REPEATED_GAMES_EACH)
    spreads = {}
    for entrant, score in scores.items():
        own = (lineups == entrant) & (sources == id(score.games))[:, None]
        variance = ((first[own] - second[own]) ** 2).mean() / 2
        error = np.sqrt(variance * (score.weights @ score.weights))
        spreads[entrant] = Spread(float(error), int(own.sum()))
    return spreads
