"""Where the earnings came from: by the mix of rivals, and head to head."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from classifier.expected import Mix
from classifier.scenarios import TYPES
from market.arrays import Floats, Ints
from tournament.result import TournamentResult
from tournament.standings import Standing

STRONG_TYPES = TYPES[2:]


@dataclass(frozen=True)
class MixRow:
    rivals: Mix
    weight: float
    #: Against standardized agents of these types.
    expected: float
    #: The games against entrants with these labels, and the mean earnings in them.
    games: int
    actual: float | None


def places_of(result: TournamentResult, name: str) -> tuple[Ints, Ints]:
    """An entrant's games and its seat in each: those against other entrants, if it has any."""
    lineups = result.played.schedule.lineups
    games, seats = np.nonzero(lineups == result.indexes[name])
    among_entrants = (lineups[games] < len(result.ranking)).sum(axis=1) > 1
    return (
        (games[among_entrants], seats[among_entrants]) if among_entrants.any() else (games, seats)
    )


def by_mix(result: TournamentResult, standing: Standing) -> list[MixRow]:
    """Heaviest first. Empty in a market that has no types."""
    if not standing.mixes:
        return []
    # A mix as one number, whose digits count each type.
    digit = {name: result.market.seats**place for place, name in enumerate(TYPES)}
    digits = np.array([digit[label] for label in _labels(result)])
    games, seats = places_of(result, standing.name)
    lineups = result.played.schedule.lineups[games]
    codes = digits[lineups].sum(axis=1) - digits[result.indexes[standing.name]]
    earnings = result.played.earnings[games, seats]
    rows = []
    for mix in sorted(standing.mixes, key=lambda mix: -mix.weight):
        met = earnings[codes == sum(digit[name] for name in mix.rivals)]
        actual = float(met.mean()) if len(met) else None
        rows.append(MixRow(mix.rivals, mix.weight, mix.earnings, len(met), actual))
    return rows


def by_strong_rivals(result: TournamentResult, name: str) -> list[float | None]:
    """Mean earnings with 0, 1, 2… strong speculators among the rivals."""
    strong = np.isin(_labels(result), STRONG_TYPES)
    games, seats = places_of(result, name)
    counts = (
        strong[result.played.schedule.lineups[games]].sum(axis=1) - strong[result.indexes[name]]
    )
    groups = (result.played.earnings[games, seats][counts == n] for n in range(result.market.seats))
    return [float(earnings.mean()) if len(earnings) else None for earnings in groups]


def _labels(result: TournamentResult) -> list[str]:
    """An item for each of the result's sellers."""
    by_name = {standing.name: standing.label or "" for standing in result.ranking}
    return [*(by_name[name] for name in result.indexes), *result.market.standardized]


@dataclass(frozen=True)
class HeadToHead:
    """Entrants × entrants, in order of rank."""

    games: Ints
    #: The games in which the row earned more than the column.
    wins: Ints
    #: The row's mean earnings less the column's, in the games that they shared; else NaN.
    lead: Floats


def head_to_head(result: TournamentResult) -> HeadToHead:
    lineups, earnings = result.played.schedule.lineups, result.played.earnings
    size = len(result.sellers)
    totals = np.zeros((3, size * size))
    for one, other in permutations(range(lineups.shape[1]), 2):
        pairs = lineups[:, one] * size + lineups[:, other]
        lead = earnings[:, one] - earnings[:, other]
        for total, weights in zip(totals, (None, lead > 1e-6, lead), strict=True):
            total += np.bincount(pairs, weights, size * size)
    order = [result.indexes[standing.name] for standing in result.ranking]
    games, wins, leads = totals.reshape(3, size, size)[:, order][:, :, order]
    mean_lead = np.divide(leads, games, out=np.full_like(leads, np.nan), where=games > 0)
    return HeadToHead(games.astype(np.int64), wins.astype(np.int64), mean_lead)
