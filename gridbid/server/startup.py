"""What must be in place before the site can run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.core.management import call_command
from django.db import Error as DatabaseError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from gridbid.environment import prepare_site, read_environment
from gridbid.output import notify
from market.errors import GridbidError, InputError


def open_site(data: Path | None = None, *, create: bool = True) -> None:
    """Set Django up on the data folder."""
    if data is not None:
        os.environ["GRIDBID_DATA"] = str(data.expanduser().resolve())
    os.environ["DJANGO_SETTINGS_MODULE"] = "gridbid.settings"
    environment = read_environment()
    if not (create or environment.database_url or environment.data.is_dir()):
        raise InputError(f"There is no data folder at {environment.data}. Name it with --data.")
    prepare_site()
    django.setup()


@contextmanager
def explaining_database_errors() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        name = connection.settings_dict["NAME"]
        raise GridbidError(f"The database {name} cannot be used: {error}") from error


def migrate() -> None:
    with explaining_database_errors():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            notify("Preparing the database…")
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
