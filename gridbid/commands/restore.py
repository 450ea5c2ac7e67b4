from pathlib import Path
from typing import Annotated

import typer

from gridbid.output import notify


def command(
    file: Annotated[Path, typer.Argument(help="A file that `gridbid backup` made.")],
    data: Annotated[Path | None, typer.Option(help="The new data folder.")] = None,
) -> None:
    """Bring a backup back, into a new data folder or the empty database in DATABASE_URL."""
    from experiments.operations.restore import read_manifest, require_empty_database, restore_backup
    from experiments.operations.schema import require_known
    from gridbid.server.startup import adopt_secret_key, explaining_database_errors, open_site

    manifest = read_manifest(file)
    open_site(data)
    require_known(manifest.migrations, str(file))
    with explaining_database_errors():
        require_empty_database()
        # First, so that no kill leaves a whole database beside the wrong key.
        adopt_secret_key(manifest.secret_key)
        restore_backup(file, manifest)
    notify(f"Restored {manifest.rows:,} rows, as of {manifest.taken_at:%Y-%m-%d %H:%M} UTC.")
