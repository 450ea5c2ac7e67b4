"""The ranking report for the instructor, and the private page for each author."""

import base64
from dataclasses import dataclass
from typing import Any

import numpy as np

from market.tables import to_csv
from market.toml import as_toml
from tournament.breakdowns import by_mix, by_strong_rivals, head_to_head, places_of
from tournament.pages.figures import expected_figure, same_type_figure
from tournament.pages.rendering import render
from tournament.plan import DESCRIPTIONS, Method
from tournament.result import TournamentResult
from tournament.standings import Standing
from tournament.tables import TABLES, code_hash, table_rows

#: A larger table cannot be read or printed. The CSV file has every pair.
HEAD_TO_HEAD_SIZE = 24


@dataclass(frozen=True)
class Links:
    """Addresses of the pages around a report, where there are any."""

    #: Holds `{game}`, a game's number.
    game: str | None = None
    #: Holds `{index}`, a place in the ranking counted from 0.
    author: str | None = None
    #: Holds `{table}`, the name of a table.
    table: str | None = None
    back: str | None = None


def report_page(
    result: TournamentResult, links: Links | None = None, title: str = "Tournament"
) -> str:
    ranking = result.ranking
    labelled = [one.trial.classification for one in ranking if one.trial.classification]
    # The others' scores are their expected earnings, which would only be compared with themselves.
    scored = {
        Method.EXPECTED: [],
        Method.SHORTLIST: [one for one in ranking if one.stage == ranking[0].stage],
    }.get(result.method, ranking)
    seated = np.unique(result.played.schedule.lineups)
    return render(
        "report.html",
        title=title,
        result=result,
        summary=result.summary,
        links=links or Links(),
        description=DESCRIPTIONS[result.method],
        entrants=[_details(result, standing) for standing in ranking],
        fillers=[result.sellers[index].name for index in seated if index >= len(ranking)],
        same_type=same_type_figure(labelled),
        expected=expected_figure(scored),
        duels=head_to_head(result),
        duel_size=min(len(ranking), HEAD_TO_HEAD_SIZE),
        tables=list(TABLES),
        standings_csv=base64.b64encode(to_csv(table_rows(result, "standings"))).decode(),
        load_csv=_load_csv(result),
        rules=as_toml(result.summary.rules),
        command=_command(result),
    )


def author_page(result: TournamentResult, name: str, back: str | None = None) -> str:
    """It holds no seed, and nothing of any rival."""
    for rejection in result.rejected:
        if rejection.name == name:
            return render("rejected.html", rejection=rejection, links=Links(back=back))
    return render(
        "author.html",
        entrant=_details(result, result.standing(name)),
        entrants=len(result.ranking),
        median=float(np.median([standing.earnings for standing in result.ranking])),
        method=result.method,
        description=DESCRIPTIONS[result.method],
        links=Links(back=back),
    )


def _details(result: TournamentResult, standing: Standing) -> dict[str, Any]:
    games, seats = places_of(result, standing.name)
    earnings = result.played.earnings[games, seats]
    notable = {"Best game": earnings.argmax(), "Worst game": earnings.argmin()}
    if len(faulted := np.flatnonzero(result.played.faults[games, seats])):
        notable["A game with faults"] = faulted[0]
    mixes = by_mix(result, standing)
    return {
        "standing": standing,
        "found": standing.trial.classification,
        "mixes": mixes,
        "by_strong": by_strong_rivals(result, standing.name),
        "notable": [(what, int(games[at]) + 1, earnings[at]) for what, at in notable.items()],
        "hash": code_hash(result, standing.name),
    }


def _load_csv(result: TournamentResult) -> str | None:
    """The series as it was played, cut and scaled."""
    if (series := result.market.load) is None:
        return None
    columns = {"load": series.load} | ({"forecast": series.forecast} if series.forecast else {})
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return base64.b64encode(to_csv(rows)).decode()


def _command(result: TournamentResult) -> str:
    sample = f" --games {result.games}" if result.summary.sampled else ""
    load = " --load load.csv" if result.summary.load else ""
    role = f" --role {result.summary.role}" if len(set(result.market.roles)) > 1 else ""
    options = f"--method {result.method}{sample}{role} --seed {result.seed}"
    return f"gridbid tournament AGENTS {options} --rules rules.toml{load}"
