from typing import TYPE_CHECKING, Annotated, Any

import typer

from gridbid import options
from gridbid.output import Format, FormatOption, notify, print_json, print_table

if TYPE_CHECKING:
    from market.arrays import Floats
    from market.game import GameResult


def command(
    sellers: Annotated[
        list[str],
        typer.Argument(
            metavar="SELLER...", help="One a seat: MC, WS, SS, SS2, SS3, or an agent's path."
        ),
    ],
    rules: options.RulesOption = None,
    load: options.LoadOption = None,
    column: options.ColumnOption = None,
    decimal: options.DecimalOption = None,
    scale_load: options.ScaleOption = False,
    periods: options.PeriodsOption = None,
    seed: options.SeedOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Play one game among the sellers named."""
    import numpy as np

    from market.game import simulate

    market = options.market_from_options(
        rules, load, column, decimal, scale_load, periods, len(sellers)
    )
    game = simulate(sellers, market, seed=seed)
    for seller in game.sellers:
        if seller.printed:
            notify(f"{seller.name} printed:\n{seller.printed.expandtabs().rstrip()}")
        if seller.first_fault:
            notify(f"{seller.name} faulted in {seller.faults} periods; {seller.first_fault}")
    if output is Format.JSON:
        print_json(_document(game))
        return
    title = f"{market.periods} periods, seed {game.seed}"
    if "price" in market.total_columns:
        title += f", mean price ${np.nanmean(game.total('price')):,.2f} a MWh"
    print_table(
        title,
        [">Seat", "Seller", ">Earnings a period, $", ">Faults"],
        [
            [str(seat), seller.name, f"{seller.earnings:,.2f}", str(seller.faults)]
            for seat, seller in enumerate(game.sellers, 1)
        ],
    )


def _cells(values: "Floats") -> Any:
    """JSON has no NaN."""
    cells = values.astype(object)
    cells[values != values] = None
    return cells.tolist()


def _document(game: "GameResult") -> dict[str, Any]:
    columns = {name: _cells(game.total(name)) for name in game.market.total_columns}
    by_seat = {"dispatched", "earnings"} & set(game.market.result_columns)
    columns |= {name: _cells(game.result(name)) for name in sorted(by_seat)}
    return {
        "seed": game.seed,
        "sellers": [
            {
                "name": seller.name,
                "role": role,
                "earnings": seller.earnings,
                "faults": seller.faults,
                "first_fault": seller.first_fault and str(seller.first_fault),
            }
            for seller, role in zip(game.sellers, game.market.roles, strict=True)
        ],
        "periods": [
            {"period": period, **dict(zip(columns, row, strict=True))}
            for period, row in enumerate(zip(*columns.values(), strict=True), 1)
        ],
    }
