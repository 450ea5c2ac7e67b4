"""`gridbid load`: shows how a load file is read."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbid.output import Format, FormatOption, notify, print_json, print_table, printable

if TYPE_CHECKING:
    from market.tables import LoadReading

_ROWS_AT_EACH_END = 5


def command(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV or Excel file.")],
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column or the zone that is the load, or 'sum'."),
    ] = None,
    decimal: Annotated[
        str | None,
        typer.Option(metavar="point|comma", help="The decimal mark, if the file leaves it open."),
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Show what is read from a load file, and by what rule."""
    from market.tables import read_load

    reading = read_load(file, column=column, decimal=decimal)
    for notice in reading.notices:
        notify(f"Note: {notice}")
    if output is Format.JSON:
        fields = "load", "forecast", "skipped", "load_column", "forecast_column", "rule", "notices"
        print_json({field: getattr(reading, field) for field in fields})
        return
    load = reading.load
    forecast = f'"{reading.forecast_column}"' if reading.forecast else "drawn, as the file has none"
    print(printable(f"{reading.rule}\nThe forecast is {forecast}."))
    print_table(
        f"{len(load):,} rows, {reading.skipped:,} skipped. Load runs from {min(load):,.1f} to "
        f"{max(load):,.1f} MW, with a mean of {sum(load) / len(load):,.1f}.",
        [">Period", "Time", ">Load (MW)", ">Forecast (MW)"],
        _both_ends(reading),
    )


def _both_ends(reading: "LoadReading") -> Iterator[list[str]]:
    count = len(reading.load)
    for row, load in enumerate(reading.load):
        if row < _ROWS_AT_EACH_END or row >= count - _ROWS_AT_EACH_END:
            forecast = reading.forecast[row] if reading.forecast else None
            time = reading.times[row] if reading.times else ""
            yield [
                f"{row + 1:,}",
                time,
                f"{load:,.2f}",
                "" if forecast is None else f"{forecast:,.2f}",
            ]
        elif row == _ROWS_AT_EACH_END:
            yield ["...", "", "", ""]
