"""Brings a backup back into an empty database, of either kind and of any later release.

The tables are made as they were when the backup was taken, filled, and only then migrated.
"""

import json
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction

from experiments.operations import rows, schema
from experiments.operations.backup import FORMAT, MANIFEST, Manifest, member_name
from market.errors import InputError

_LARGEST_MANIFEST = 10_000_000
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, ValidationError)


def read_manifest(file: Path) -> Manifest:
    """It needs no database, so that a wrong file is refused before anything is made."""
    try:
        with ZipFile(file) as archive, archive.open(MANIFEST) as member:
            fields = json.loads(member.read(_LARGEST_MANIFEST))
        if fields["format"] <= FORMAT:
            return Manifest.model_validate(fields)
    except (*_DAMAGE, RuntimeError):
        raise InputError(f"{file} is not a Gridbid backup, or has been cut short.") from None
    raise InputError(f"{file} comes from a newer Gridbid. Upgrade Gridbid, and try again.")


def require_empty_database() -> None:
    if connection.introspection.table_names():
        raise InputError(
            f"The database {connection.settings_dict['NAME']} is not empty, and a restore "
            "overwrites nothing. Name a new folder with --data, or a new database in DATABASE_URL."
        )


def restore_backup(file: Path, manifest: Manifest) -> None:
    """If the rows cannot all be brought back, the database stays empty."""
    require_empty_database()
    with _all_or_nothing():
        schema.create_tables(manifest.migrations)
        try:
            with transaction.atomic():
                _defer_references()
                _fill(file, manifest)
                connection.check_constraints()
        except (*_DAMAGE, IntegrityError) as error:
            raise InputError(f"{file} is damaged ({error}). Nothing was restored.") from error
        except DataError as error:
            raise InputError(
                f"{file} holds a value that this database refuses ({error}). Nothing was restored."
            ) from error
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _defer_references() -> None:
    """Tables refer to each other in circles, and a migration may have made its checks immediate."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def _fill(file: Path, manifest: Manifest) -> None:
    models = schema.models_at(manifest.migrations)
    if strays := sorted(models.keys() ^ manifest.tables.keys()):
        raise ValueError(f"its migrations and its tables disagree about {strays[0]}")
    with ZipFile(file) as archive:
        for name, table in manifest.tables.items():
            if set(table.columns) != rows.columns_of(models[name]).keys():
                raise ValueError(f"the columns of {name} are not those of its migrations")
            with archive.open(member_name(name)) as lines:
                count = rows.write_rows(models[name], table.columns, lines)
            if count != table.rows:
                raise ValueError(f"{name} has {count:,} rows of {table.rows:,}")
            if table.last_id:
                rows.set_last_id(models[name], table.last_id)


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic():
            yield
        return
    # Django cannot migrate SQLite inside a transaction, so the file is built beside its place.
    place = connection.settings_dict["NAME"]
    connection.close()
    with tempfile.TemporaryDirectory(prefix=".restoring-", dir=Path(place).parent) as folder:
        draft = connection.settings_dict["NAME"] = Path(folder, "draft.sqlite3")
        try:
            yield
            # On a full disk, closing would fail in silence to empty the log into the file.
            with connection.cursor() as cursor:
                cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            connection.close()
            connection.settings_dict["NAME"] = place
        draft.replace(place)
