"""From scores to ranks, with what an instructor needs to trust each one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from classifier.expected import Mix
from market.sellers import Fault, Withdrawn
from tournament.methods import Contest
from tournament.plan import TWIN_GAMES_EACH
from tournament.runner import Games
from tournament.schedules import Schedule
from tournament.scores import Score, Spread, student_t
from tournament.trials import Trial, distinct

#: Scores that agree to this many decimals share a rank.
_DECIMALS = 6


@dataclass(frozen=True)
class MixEarnings:
    rivals: Mix
    weight: float
    #: Against standardized agents of these types.
    earnings: float


@dataclass(frozen=True)
class SeatComparison:
    """Some of an entrant's games, played again with each standardized agent in its seat."""

    games: int
    own: float
    standardized: dict[str, float]


@dataclass(frozen=True)
class Standing:
    rank: int
    name: str
    #: The mean a period, and its 95% interval.
    earnings: float
    low: float
    high: float
    #: None in a market that has no types.
    label: str | None
    #: The periods faulted in the games that were scored, and the number of those games.
    faults: int
    games: int
    #: The best and worst rank among entrants whose scores cannot be told from this one.
    best_rank: int
    worst_rank: int
    #: Under `groups` and `shortlist`, how far the entrant got.
    stage: str
    expected: float | None
    withdrawal: str | None
    first_faults: list[Fault] = field(repr=False)
    mixes: list[MixEarnings] = field(repr=False)
    trial: Trial = field(repr=False)
    seat_comparison: SeatComparison | None = field(repr=False)


def rank(
    contest: Contest,
    scores: Mapping[int, Score],
    spreads: Mapping[int, Spread],
    trials: Sequence[Trial],
    comparisons: Mapping[int, SeatComparison],
) -> list[Standing]:
    earnings = {entrant: score.earnings for entrant, score in scores.items()}
    merit = {e: (-scores[e].tier, -round(earnings[e], _DECIMALS)) for e in sorted(scores)}
    order = sorted(merit, key=merit.__getitem__)
    merits = [merit[entrant] for entrant in order]
    ranks = {entrant: merits.index(merit[entrant]) + 1 for entrant in order}

    def close(one: int, other: int) -> bool:
        a, b = spreads[one], spreads[other]
        t = student_t(min(a.degrees_of_freedom, b.degrees_of_freedom))
        margin = t * math.hypot(a.standard_error, b.standard_error) + 10**-_DECIMALS
        return merit[one][0] == merit[other][0] and abs(earnings[one] - earnings[other]) <= margin

    standings = []
    for entrant in order:
        score, trial, seller = scores[entrant], trials[entrant], contest.runner.sellers[entrant]
        peers = [place for place, other in enumerate(order, 1) if close(entrant, other)]
        expectation = contest.expectations[entrant] if contest.expectations else None
        mixes = expectation.mixes if expectation else {}
        standings.append(
            Standing(
                rank=ranks[entrant],
                name=seller.name,
                earnings=earnings[entrant],
                low=earnings[entrant] - spreads[entrant].margin,
                high=earnings[entrant] + spreads[entrant].margin,
                label=trial.classification.label if trial.classification else None,
                faults=score.faults,
                games=len(score.rows),
                best_rank=peers[0],
                worst_rank=peers[-1],
                stage=score.stage,
                expected=expectation.score.earnings if expectation else None,
                withdrawal=seller.reason if isinstance(seller, Withdrawn) else None,
                first_faults=distinct(_faults_of(entrant, score.games) + trial.first_faults),
                mixes=[MixEarnings(mix, *values) for mix, values in mixes.items()],
                trial=trial,
                seat_comparison=comparisons.get(entrant),
            )
        )
    return standings


def compare_seats(contest: Contest, scores: Mapping[int, Score]) -> dict[int, SeatComparison]:
    roster = contest.roster
    twins = np.array(list(roster.standardized.values()))
    rows = {e: s.pick(min(TWIN_GAMES_EACH, len(s.rows))) for e, s in scores.items()}
    lineups, numbers, taken = [], [], []
    for entrant, score in scores.items():
        games = score.games.schedule.take(
            (rows[entrant] // contest.runner.context.market.seats).repeat(len(twins))
        )
        taken.append(games.lineups == entrant)
        lineups.append(np.where(taken[-1], np.resize(twins, (len(games), 1)), games.lineups))
        numbers.append(games.numbers)
    schedule = Schedule(np.concatenate(lineups), np.concatenate(numbers))
    played = contest.runner.play(schedule, "Playing standardized agents in each seat", False)
    earnings = played.earnings[np.concatenate(taken)].reshape(-1, len(twins))
    parts = np.split(earnings, np.cumsum([len(picked) for picked in rows.values()])[:-1])
    return {
        entrant: SeatComparison(
            len(part),
            float(score.games.earnings.ravel()[rows[entrant]].mean()),
            dict(zip(roster.standardized, part.mean(axis=0).tolist(), strict=True)),
        )
        for (entrant, score), part in zip(scores.items(), parts, strict=True)
    }


def _faults_of(entrant: int, games: Games) -> list[Fault]:
    lineups = games.schedule.lineups
    return [note.fault for note in games.notes if lineups[note.game, note.seat] == entrant]
