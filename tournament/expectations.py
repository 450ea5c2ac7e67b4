"""Expected earnings: each entrant against standardized agents, weighted by the class's labels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from classifier.expected import Mix, mix_weights
from market.draws import hash_words
from tournament.plan import EXPECTED_GAMES_EACH
from tournament.runner import Runner
from tournament.schedules import Roster, Schedule
from tournament.scores import Score, mean_scores


@dataclass(frozen=True)
class Expectation:
    score: Score
    #: Each mix of rivals, with its weight and the entrant's earnings against it.
    mixes: dict[Mix, tuple[float, float]]


def expect(roster: Roster, labels: Sequence[str], runner: Runner) -> list[Expectation]:
    """`labels` has an item for each of the roster's sellers."""
    seats, entrants = roster.seats, range(roster.entrants)
    fillers = roster.fillers(max(seats - roster.entrants, 0))
    weights = [
        mix_weights([labels[other] for other in (*entrants, *fillers) if other != own], seats - 1)
        for own in entrants
    ]
    lineups, numbers = [], []
    for entrant in entrants:
        for mix, weight in weights[entrant].items():
            rivals = [roster.standardized[name] for name in mix]
            for repeat in range(_repeats(weight)):
                # Everyone meets the same draws in the same mix, so luck cancels between them.
                numbers.append(number := hash_words("mix", *mix, repeat))
                lineups.append([*rivals[: number % seats], entrant, *rivals[number % seats :]])
    games = runner.play(
        Schedule(np.array(lineups), np.array(numbers)), "Playing standardized rivals"
    )

    expectations = []
    for entrant, plain in mean_scores(games, roster.entrants).items():
        chances = list(weights[entrant].values())
        counts = np.array([_repeats(chance) for chance in chances])
        earnings = games.earnings.ravel()[plain.rows]
        means = np.add.reduceat(earnings, counts.cumsum() - counts) / counts
        mixes = dict(zip(weights[entrant], zip(chances, means.tolist(), strict=True), strict=True))
        score = Score(games, plain.rows, np.repeat(chances / counts, counts))
        expectations.append(Expectation(score, mixes))
    return expectations


def _repeats(weight: float) -> int:
    return max(round(weight * EXPECTED_GAMES_EACH), 1)
