from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbid import options
from gridbid.output import (
    Format,
    FormatOption,
    check_writable,
    notify,
    print_json,
    print_table,
    progress_on_stderr,
)
from tournament.plan import Method, plan_tournament

if TYPE_CHECKING:
    from tournament.result import TournamentResult

_RANKING_KEYS = (
    "rank name earnings low high label faults games best_rank worst_rank stage expected withdrawal"
).split()

#: Below this, starting more processes takes longer than they save.
_WORTH_WORKERS_SECONDS = 10
_MOST_WORKERS_UNASKED = 8


def command(
    paths: options.PathsArgument,
    method: Annotated[
        Method | None,
        typer.Option(case_sensitive=False, help="By default complete if practical, else sampled."),
    ] = None,
    games: Annotated[int | None, typer.Option(metavar="N", help="The size of a sample.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Processes. By default, one a core.")
    ] = None,
    scheduler: options.SchedulerOption = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the ranking report.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Keep the report, tables, authors' pages and finished games here. "
            "Run again to resume, or to play only a replaced agent's games.",
        ),
    ] = None,
    rules: options.RulesOption = None,
    load: options.LoadOption = None,
    column: options.ColumnOption = None,
    decimal: options.DecimalOption = None,
    scale_load: options.ScaleOption = False,
    periods: options.PeriodsOption = None,
    seed: options.SeedOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Rank agents by playing them against each other."""
    from tournament.run import run_tournament
    from tournament.workers import available_cores

    if report:
        check_writable(report)
    market = options.market_from_options(rules, load, column, decimal, scale_load, periods)
    entered = options.field_from_paths(paths, market)
    if workers is None:
        count = max(len(entered.sellers), 1)
        rough = plan_tournament(
            count, method, seats=market.seats, periods=market.periods, games=games
        )
        many = rough.seconds > _WORTH_WORKERS_SECONDS
        workers = min(available_cores(), _MOST_WORKERS_UNASKED) if many else 1
    folder = None
    if out:
        from tournament.folder import Folder

        folder = Folder(out)
        seed = folder.settle_seed(seed)

    with progress_on_stderr() as progress:
        result = run_tournament(
            [*entered.sellers, *entered.rejected],
            market,
            method=method,
            seed=seed,
            games=games,
            workers=workers,
            scheduler=scheduler,
            checkpoints=folder and folder.checkpoints,
            for_authors=folder is not None,
            on_plan=lambda plan: notify(str(plan)),
            progress=progress,
        )
    _print(result, output)
    if folder:
        folder.write(result)
        notify(f"Wrote {folder.path / 'report.html'}, with tables and authors' pages beside it.")
    if report:
        result.write_report(report)
        notify(f"Wrote {report}.")


def _print(result: "TournamentResult", output: Format) -> None:
    for rejection in result.rejected:
        notify(f"Rejected {rejection.name}: {rejection.reason}")
    for one in result.ranking:
        if one.faults and one.first_faults:
            notify(f"{one.name} faulted in {one.faults:,} periods; {one.first_faults[0]}")
    if output is Format.JSON:
        print_json(
            {
                "method": result.method,
                "seed": result.seed,
                "games": result.games,
                "ranking": [{k: getattr(one, k) for k in _RANKING_KEYS} for one in result.ranking],
                "rejected": [asdict(rejection) for rejection in result.rejected],
            }
        )
        return
    print_table(
        f"Method {result.method}, {result.games:,} games, seed {result.seed}",
        [">Rank", "Agent", ">Earnings a period, $", ">95% interval", "Label", ">Faults"],
        [
            [
                str(one.rank),
                f"{one.name} ({one.stage})" if one.stage else one.name,
                f"{one.earnings:,.2f}",
                f"{one.low:,.1f} to {one.high:,.1f}",
                one.label or "",
                f"{one.faults:,}",
            ]
            for one in result.ranking
        ],
    )
