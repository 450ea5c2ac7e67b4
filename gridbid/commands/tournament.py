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


def command(
    paths: options.PathsArgument,
    method: Annotated[
        Method | None,
        typer.Option(case_sensitive=False, help="By default complete if practical, else sampled."),
    ] = None,
    games: Annotated[int | None, typer.Option(metavar="N", help="The size of a sample.")] = None,
    role: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Rank only this role of a market that has several."),
    ] = None,
    workers: options.WorkersOption = None,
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
    from market.draws import new_seed
    from tournament.folder import Folder
    from tournament.run import run_tournament
    from tournament.workers import usual_workers

    if report:
        check_writable(report)
    market = options.market_from_options(rules, load, column, decimal, scale_load, periods)
    entered = options.field_from_paths(paths, market)
    roles = [role] if role else list(dict.fromkeys(market.roles))
    if workers is None:
        count = max(len(entered.sellers), 1)
        rough = plan_tournament(count, method, market=market, role=role, games=games)
        many = rough.seconds > _WORTH_WORKERS_SECONDS
        workers = usual_workers() if many else 1
    if out:
        seed = Folder(out).settle_seed(seed)
    seed = new_seed() if seed is None else seed

    results = []
    for ranked in roles:
        # Each role is ranked by itself, in files of its own.
        folder = Folder(out / ranked if len(roles) > 1 else out) if out else None
        with progress_on_stderr() as progress:
            result = run_tournament(
                [*entered.sellers, *entered.rejected],
                market,
                method=method,
                seed=seed,
                games=games,
                role=ranked,
                workers=workers,
                scheduler=scheduler,
                checkpoints=folder.checkpoints if folder else None,
                for_authors=folder is not None,
                on_plan=lambda plan: notify(str(plan)),
                progress=progress,
            )
        results.append(result)
        _tell_faults(result)
        if output is Format.TABLE:
            _print_table(result, f", as {ranked}" * (len(set(market.roles)) > 1))
        if folder:
            folder.write(result)
            notify(f"Wrote {folder.path / 'report.html'}, with tables and authors' pages.")
        if report:
            file = report.with_stem(f"{report.stem}-{ranked}") if len(results) > 1 else report
            result.write_report(file)
            notify(f"Wrote {file}.")
    if output is Format.JSON:
        print_json(_document(results))


def _tell_faults(result: "TournamentResult") -> None:
    for rejection in result.rejected:
        notify(f"Rejected {rejection.name}: {rejection.reason}")
    for one in result.ranking:
        if one.faults and one.first_faults:
            notify(f"{one.name} faulted in {one.faults:,} periods; {one.first_faults[0]}")


def _document(results: "list[TournamentResult]") -> dict[str, object]:
    rejected = dict.fromkeys(one for result in results for one in result.rejected)
    return {
        "method": results[0].method,
        "seed": results[0].seed,
        "games": sum(result.games for result in results),
        "ranking": [
            {key: getattr(one, key) for key in _RANKING_KEYS} | {"role": result.summary.role}
            for result in results
            for one in result.ranking
        ],
        "rejected": [asdict(rejection) for rejection in rejected],
    }


def _print_table(result: "TournamentResult", role: str) -> None:
    print_table(
        f"Method {result.method}, {result.games:,} games{role}, seed {result.seed}",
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
