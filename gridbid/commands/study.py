import shlex
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from experiments.studies import STUDIES
from gridbid import options
from gridbid.output import Format, FormatOption, notify, print_json, print_table, progress_on_stderr
from market.errors import InputError


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=", ".join(STUDIES))],
    quick: Annotated[bool, typer.Option("--quick", help="Run a small version.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Decides every draw.")] = 1,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default study-NAME. Run again to resume."),
    ] = None,
    seeds: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=10_000, help="How many replications.")
    ] = None,
    periods: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=10_000, help="Periods or days in each.")
    ] = None,
    load: options.LoadOption = None,
    column: options.ColumnOption = None,
    decimal: options.DecimalOption = None,
    file: Annotated[
        list[Path] | None,
        typer.Option(exists=True, dir_okay=False, help="Offers, a workbook or a grid to study."),
    ] = None,
    workers: options.WorkersOption = None,
    scheduler: options.SchedulerOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Rerun a paper's experiment, and write an HTML report and CSV tables."""
    if (name := name.lower()) not in STUDIES:
        raise InputError(f"there is no study '{name}', only {', '.join(STUDIES)}")

    from experiments.studies.study import Study
    from tournament.checkpoints import FolderCheckpoints
    from tournament.workers import start_workers, usual_workers

    module = import_module(f"experiments.studies.{name.replace('-', '_')}")
    for option, given in (("--load", load), ("--file", file)):
        if given and option not in getattr(module, "TAKES", ()):
            raise InputError(f"the {name} study takes no {option}")
    series = options.load_from_options(load, column, decimal) if load else None
    out = out or Path(f"study-{name}")
    out.mkdir(parents=True, exist_ok=True)
    checkpoints = FolderCheckpoints(out / "checkpoints")
    count = usual_workers() if workers is None else workers
    with start_workers(count, scheduler) as pool, progress_on_stderr() as progress:
        files = tuple(file or ())
        study = Study(seed, quick, pool, checkpoints, progress, seeds, periods, series, files)
        report = module.run(study)

    chosen = [("--seed", seed), ("--seeds", seeds), ("--periods", periods), ("--column", column)]
    chosen += [("--load", load.name if load else None), *(("--file", path.name) for path in files)]
    words = [str(word) for pair in chosen if pair[1] is not None for word in pair]
    report.write(out, shlex.join(["gridbid", "study", name, *["--quick"] * quick, *words]))
    notify(f"Wrote {out / 'report.html'}, with its tables.")
    if output is Format.JSON:
        print_json({"seed": seed, "findings": [asdict(finding) for finding in report.findings]})
        return
    print_table(
        report.title,
        ["Claim", "The paper", "Measured", "Holds"],
        [[f.claim, f.paper, f.measured, "yes" if f.holds else "no"] for f in report.findings],
    )
