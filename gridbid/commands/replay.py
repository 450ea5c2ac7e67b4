from pathlib import Path
from typing import Annotated

import typer

from gridbid.output import Format, FormatOption, check_writable, notify, print_json, print_table


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `tournament --out` wrote.")
    ],
    game: Annotated[int, typer.Argument(metavar="GAME", help="Its number, as in games.csv.")],
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Where to write. By default DIR/game-GAME.html."),
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Write one game of a tournament as a page, with its supply curve period by period."""
    from tournament.folder import Folder
    from tournament.pages import replay_page

    result = Folder(folder).read()
    report = report or (folder if folder.is_dir() else folder.parent) / f"game-{game}.html"
    check_writable(report)
    report.write_text(replay_page(result, game), encoding="utf-8")
    notify(f"Wrote {report}.")
    names = [result.sellers[index].name for index in result.played.schedule.lineups[game - 1]]
    sellers = list(zip(names, result.played.earnings[game - 1].tolist(), strict=True))
    if output is Format.JSON:
        print_json({"sellers": [{"name": name, "earnings": mean} for name, mean in sellers]})
    else:
        rows = [[name, f"{mean:,.2f}"] for name, mean in sellers]
        print_table(f"Game {game:,}", ["Seller", ">Earnings a period, $"], rows)
