from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gridbid import options
from gridbid.output import Format, FormatOption, notify, print_json, print_table
from market.errors import InputError

if TYPE_CHECKING:
    from market.load import LoadSeries

Document = dict[str, Any]


def command(
    case: Annotated[
        str | None,
        typer.Argument(
            metavar="CASE", help="A MATPOWER file, harbour, or a PGLib name such as case5_pjm."
        ),
    ] = None,
    day: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Clear this day of the market, not one hour."),
    ] = None,
    markup: Annotated[
        float | None, typer.Option(metavar="X", help="Every seller's markup; 0.2 is 20%.")
    ] = None,
    rules: options.RulesOption = None,
    load: options.LoadOption = None,
    column: options.ColumnOption = None,
    decimal: options.DecimalOption = None,
    scale_load: options.ScaleOption = False,
    output: FormatOption = Format.TABLE,
) -> None:
    """Clear one hour of a grid at cost, or one day with reserves, ramps and mitigation."""
    from market.nodal.documents import hour_document
    from market.nodal.library import OWN_GRID, read_case

    if day is None:
        if rules or load or column or decimal or scale_load or markup is not None:
            raise InputError("rules, load and markups belong to a day of the market; add --day 1")
        grid = read_case(case or OWN_GRID)
        for notice in grid.notices:
            notify(f"{grid.source}, {notice}")
        document = hour_document(grid)
    else:
        if (scale_load or column) and load is None:
            raise InputError("--scale-load and --column need a file; name one with --load")
        series = options.load_from_options(load, column, decimal) if load else None
        document = _clear_day(case, rules, series, scale_load, day, markup or 0)
    for shortage in document["shortages"]:
        notify(shortage["message"])
    if output is Format.JSON:
        print_json(document)
    else:
        (_print_hour if day is None else _print_day)(document)


def _clear_day(
    case: str | None,
    rules_file: Path | None,
    series: "LoadSeries | None",
    scale_load: bool,
    day: int,
    markup: float,
) -> Document:
    from market.designs import read_rules
    from market.nodal.documents import day_document
    from market.nodal.library import is_name
    from market.nodal.market import NodalMarket
    from market.nodal.rules import NodalRules, case_keys

    given: dict[str, Any] = {}
    if rules_file:
        if case:
            raise InputError("with --rules, name the grid there, as 'case' or 'case_file'")
        given = read_rules(rules_file).as_data()
        if given["market"] != "nodal":
            raise InputError(f'{rules_file}: these rules need market = "nodal"')
    elif case:
        given = {"case": case} if is_name(case) else case_keys(Path(case))
    market = NodalMarket(NodalRules.parse(given | {"periods": day}, "--day"), series, scale_load)
    if series and market.periods < day:
        raise InputError(f"{series.source} ends with day {market.periods}, before day {day}")
    return day_document(market, day, markup)


def _print_hour(document: Document) -> None:
    print_table(
        f"{sum(document['generation']):,.1f} MW at a cost of ${document['cost']:,.2f} an hour",
        [">Bus", ">Price, $ a MWh"],
        [[bus, _number(price)] for bus, price in document["prices"].items()],
    )
    print_table(
        "Generation",
        [">Unit", ">MW"],
        [[str(unit), _number(mw)] for unit, mw in enumerate(document["generation"], 1)],
    )
    if document["congested"]:
        keys = "line", "from", "to", "flow", "shadow_price"
        headers = [">Line", ">From", ">To", ">Flow, MW", ">Shadow price, $ a MWh"]
        print_table("Congested lines", headers, _rows(document["congested"], keys))


def _print_day(document: Document) -> None:
    hours = []
    for hour in document["hours"]:
        prices = [price for price in hour["prices"].values() if price is not None]
        numbers = hour["hour"], hour["load"], min(prices), max(prices)
        lines = ", ".join(str(line["line"]) for line in hour["congested"])
        hours.append([*map(_number, (*numbers, *hour["reserve_prices"].values())), lines])
    print_table(
        f"Load pays ${document['payment']:,.2f}, of which ${document['congestion_rent']:,.2f} is "
        f"congestion rent. The day costs ${document['cost']:,.2f}.",
        [">Hour", ">Load, MW", ">Least price", ">Most", ">Up", ">Down", ">Spinning", "Congested"],
        hours,
    )
    keys = "unit", "bus", "mwh", "energy_revenue", "reserve_revenue", "cost", "profit"
    headers = [">Unit", ">Bus", ">MWh", ">Energy, $", ">Reserves, $", ">Cost, $", ">Profit, $"]
    print_table("Units", headers, _rows(document["units"], keys))
    paid = _rows(document["loads"], ("bus", "mwh", "energy_payment", "reserve_payment"))
    print_table("Loads", [">Bus", ">MWh", ">Energy, $", ">Reserves, $"], paid)
    for record in document["mitigated"]:
        print(record["message"])


def _rows(records: list[Document], keys: tuple[str, ...]) -> list[list[str]]:
    return [[_number(record[key]) for key in keys] for record in records]


def _number(value: float | None) -> str:
    return "–" if value is None else str(value) if isinstance(value, int) else f"{value:,.2f}"
