from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gridbid.options import DecimalOption
from gridbid.output import Format, FormatOption, notify, print_json, print_table


class Pricing(StrEnum):
    LAST_ACCEPTED = "last-accepted"
    FIRST_REJECTED = "first-rejected"
    PAY_AS_BID = "pay-as-bid"


def command(
    offers: Annotated[
        Path,
        typer.Argument(metavar="OFFERS", help="A table of seller, mw, price and perhaps side."),
    ],
    load: Annotated[
        float | None, typer.Option(metavar="MW", help="The load to meet, unless buyers bid.")
    ] = None,
    pricing: Annotated[
        Pricing, typer.Option(case_sensitive=False, help="The pricing rule.")
    ] = Pricing.LAST_ACCEPTED,
    seed: Annotated[int, typer.Option(metavar="N", help="Draws the order of equal prices.")] = 0,
    matched: Annotated[
        bool,
        typer.Option("--matched", help="Of an exchange's file, clear the steps that it matched."),
    ] = False,
    decimal: DecimalOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Clear one table of offers."""
    from market.errors import InputError
    from market.pool import Step, clear_pool
    from market.tables import read_offers

    table = read_offers(offers, decimal=decimal, matched=matched)
    for notice in table.notices:
        notify(f"{offers.name}: {notice}")
    steps: dict[str, list[Step]] = {"sell": [], "buy": []}
    for row, step in enumerate(map(Step, table.sellers, table.mw, table.prices)):
        steps[table.sides[row] if table.sides else "sell"].append(step)
    if steps["buy"] and load is not None:
        raise InputError(f"{offers} has buyers' bids, so leave out --load")
    if not steps["buy"] and load is None:
        raise InputError(f"{offers} has no buyers' bids, so give the load with --load MW")
    try:
        cleared = clear_pool(steps["sell"], steps["buy"] if load is None else load, pricing, seed)
    except InputError as error:
        raise InputError(f"{offers}: {error}") from None

    if output is Format.JSON:
        print_json(asdict(cleared))
        return
    price = f"{cleared.price:,.6f}"
    print_table(
        f"Price {price[:-4]}{price[-4:].rstrip('0')}, {cleared.quantity:,.3f} MW cleared, "
        f"{cleared.unserved:,.3f} MW unserved",
        ["Name", ">Dispatched, MW"],
        [[name, f"{mw:,.3f}"] for name, mw in cleared.dispatched.items()],
    )
