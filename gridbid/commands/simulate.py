from typing import TYPE_CHECKING, Annotated, Any

import typer

from gridbid import options
from gridbid.output import Format, FormatOption, notify, print_json, print_table

if TYPE_CHECKING:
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
    price = game.total("price").mean()
    print_table(
        f"{market.periods} periods, seed {game.seed}, mean price ${price:,.2f} a MWh",
        [">Seat", "Seller", ">Earnings a period, $", ">Faults"],
        [
            [str(seat), seller.name, f"{seller.earnings:,.2f}", str(seller.faults)]
            for seat, seller in enumerate(game.sellers, 1)
        ],
    )


def _document(game: "GameResult") -> dict[str, Any]:
    columns = {name: game.total(name).tolist() for name in game.market.total_columns}
    columns |= {name: game.result(name).tolist() for name in ("dispatched", "earnings")}
    return {
        "seed": game.seed,
        "sellers": [
            {
                "name": seller.name,
                "earnings": seller.earnings,
                "faults": seller.faults,
                "first_fault": seller.first_fault and str(seller.first_fault),
            }
            for seller in game.sellers
        ],
        "periods": [
            {"period": period, **dict(zip(columns, row, strict=True))}
            for period, row in enumerate(zip(*columns.values(), strict=True), 1)
        ],
    }
