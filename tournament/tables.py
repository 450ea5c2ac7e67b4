"""A result as tidy tables, for CSV files and DataFrames. Each starts with its header."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from classifier.classification import COLUMNS
from classifier.scenarios import mix_name
from market.code import AgentCode
from market.errors import InputError
from tournament.breakdowns import by_mix, head_to_head
from tournament.result import TournamentResult

Rows = Iterator[list[Any]]

_STANDING = "rank name earnings low high label faults games best_rank worst_rank stage expected"


def code_hash(result: TournamentResult, name: str) -> str | None:
    seller = result.sellers[result.indexes[name]]
    return seller.digest if isinstance(seller, AgentCode) else None


def _standings(result: TournamentResult) -> Rows:
    fields = _STANDING.split()
    yield [*fields, "confidence", "fits", "note", "sha256"]
    for one in result.ranking:
        found = one.trial.classification
        verdict = [found.confidence, found.fits] if found else [None, None]
        own = [getattr(one, field) for field in fields]
        yield [*own, *verdict, one.withdrawal, code_hash(result, one.name)]
    # So that nobody drops out of a grade sheet unnoticed.
    for rejection in result.rejected:
        yield [None, rejection.name, *[None] * len(fields), f"rejected: {rejection.reason}", None]


def _scenarios(result: TournamentResult) -> Rows:
    yield COLUMNS
    for standing in result.ranking:
        if found := standing.trial.classification:
            yield from found.rows()


def _mixes(result: TournamentResult) -> Rows:
    yield ["name", "rivals", "weight", "expected", "games", "actual"]
    for standing in result.ranking:
        for row in by_mix(result, standing):
            yield [
                standing.name,
                mix_name(row.rivals),
                row.weight,
                row.expected,
                row.games,
                row.actual,
            ]


def _head_to_head(result: TournamentResult) -> Rows:
    yield ["name", "rival", "games", "wins", "lead"]
    table, names = head_to_head(result), [standing.name for standing in result.ranking]
    for one, other in np.argwhere(table.games > 0).tolist():
        figures = (array[one, other].item() for array in (table.games, table.wins, table.lead))
        yield [names[one], names[other], *figures]


def _games(result: TournamentResult) -> Rows:
    yield ["game", "seat", "name", "earnings", "faults"]
    played = result.played
    for game in range(result.games):
        columns = (
            a[game].tolist() for a in (played.schedule.lineups, played.earnings, played.faults)
        )
        for seat, (index, earnings, faults) in enumerate(zip(*columns, strict=True), 1):
            yield [game + 1, seat, result.sellers[index].name, earnings, faults]


TABLES: dict[str, Callable[[TournamentResult], Rows]] = {
    "standings": _standings,
    "scenarios": _scenarios,
    "mixes": _mixes,
    "head-to-head": _head_to_head,
    "games": _games,
}


def table_rows(result: TournamentResult, table: str) -> Rows:
    if table not in TABLES:
        raise InputError(f"there is no table '{table}', only {', '.join(TABLES)}")
    return TABLES[table](result)
