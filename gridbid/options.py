"""The options of the commands that play games, and the market that they describe."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbid.output import notify

if TYPE_CHECKING:
    from market.entrants import Field
    from market.load import LoadSeries
    from market.protocol import Market

RulesOption = Annotated[
    Path | None, typer.Option("--rules", metavar="FILE", help="A TOML file of rules.")
]
LoadOption = Annotated[
    Path | None, typer.Option("--load", metavar="FILE", help="A table of load, a row a period.")
]
ColumnOption = Annotated[
    str | None, typer.Option("--column", metavar="NAME", help="The load file's column to read.")
]
DecimalOption = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The file's decimal mark, if in doubt."),
]
ScaleOption = Annotated[
    bool, typer.Option("--scale-load", help="Map the load file onto the rules' range.")
]
PeriodsOption = Annotated[
    int | None, typer.Option("--periods", metavar="N", help="Periods in a game.")
]
SeedOption = Annotated[
    int | None, typer.Option("--seed", metavar="N", help="Repeats a run. Random if not given.")
]
WorkersOption = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Processes. By default, one a core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]
PathsArgument = Annotated[
    list[str],
    typer.Argument(
        metavar="PATH...",
        help="An agent, a built-in agent's name, a folder of agents or a learning platform's zip.",
    ),
]


def market_from_options(
    rules_file: Path | None,
    load_file: Path | None,
    column: str | None,
    decimal: str | None,
    scale_load: bool,
    periods: int | None,
    sellers: int | None = None,
) -> "Market":
    from market.designs import open_market, read_rules
    from market.errors import InputError

    rules = read_rules(rules_file, sellers=sellers)
    if periods is not None:
        rules = rules.parse(rules.as_data() | {"periods": periods}, "--periods")
    if load_file is None:
        if scale_load or column:
            raise InputError("--scale-load and --column need a file; name one with --load")
        return open_market(rules)

    series = load_from_options(load_file, column, decimal)
    market = open_market(rules, series, scale_load=scale_load)
    if market.periods < rules.periods:
        notify(
            f"{load_file.name} has {len(series.load):,} rows of load, so a game has "
            f"{market.periods} periods in place of {rules.periods}."
        )
    return market


def load_from_options(file: Path, column: str | None, decimal: str | None) -> "LoadSeries":
    from market.load import LoadSeries
    from market.tables import read_load

    reading = read_load(file, column=column, decimal=decimal)
    for notice in (reading.rule, *reading.notices):
        notify(f"{file.name}: {notice}")
    return LoadSeries(reading.load, reading.forecast, file.name)


def field_from_paths(paths: list[str], market: "Market") -> "Field":
    from market.entrants import read_field

    entered = read_field(paths, market)
    for notice in entered.notices:
        notify(notice)
    return entered
