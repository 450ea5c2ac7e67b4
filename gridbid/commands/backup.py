from pathlib import Path
from typing import Annotated

import typer

from gridbid.output import notify


def command(
    to: Annotated[
        Path, typer.Argument(help="A new file, or a folder in which to make one with the date.")
    ] = Path(),
    data: Annotated[Path | None, typer.Option(help="The server's data folder.")] = None,
) -> None:
    """Save the whole site in one file. It is safe while a class plays."""
    from gridbid.server.startup import explaining_database_errors, open_site, require_site

    require_site(data)
    open_site(data, create=False)

    from experiments.operations.backup import dated_name, write_backup

    file = dated_name(to, "gridbid-backup") if to.is_dir() else to
    with explaining_database_errors():
        manifest = write_backup(file)
    notify(f"Saved {manifest.rows:,} rows. The file holds personal data and the site's secret key.")
    print(file)
