"""A backup: a zip of every table as it stood at one moment, and the site's secret key."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from pydantic import BaseModel

from experiments.operations import rows, schema
from market.errors import GridbidError, InputError

MANIFEST = "manifest.json"
FORMAT = 1


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int | None


class Manifest(BaseModel):
    format: int
    gridbid: str
    taken_at: datetime
    #: Sign-ins and participants' pseudonyms are derived from it.
    secret_key: str
    migrations: list[schema.Step]
    tables: dict[str, Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def member_name(table: str) -> str:
    return f"tables/{table}.jsonl"


def dated_name(folder: Path, stem: str) -> Path:
    return folder / f"{stem}-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"


def write_backup(file: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    if file.exists():
        raise InputError(f"{file} exists already. Name a new file, or a folder.")
    try:
        with _whole_file(file) as output, _snapshot():
            return _write(output)
    except OSError as error:
        raise GridbidError(f"The backup {file} could not be written: {error.strerror}.") from error


def _write(output: IO[bytes]) -> Manifest:
    if not (steps := schema.applied_steps()):
        raise InputError(f"The database {connection.settings_dict['NAME']} holds no Gridbid site.")
    schema.require_known(steps, "The database")
    tables = {}
    with ZipFile(output, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, model in schema.models_at(steps).items():
            count = 0
            with archive.open(member_name(name), "w", force_zip64=True) as member:
                for line in rows.read_rows(model):
                    member.write(line)
                    count += 1
            columns = list(rows.columns_of(model))
            tables[name] = Table(columns=columns, rows=count, last_id=rows.last_id(model))
        manifest = Manifest(
            format=FORMAT,
            gridbid=version("gridbid"),
            taken_at=timezone.now(),
            secret_key=settings.SECRET_KEY,
            migrations=steps,
            tables=tables,
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Reads see one moment, and hold up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # The site's own transactions begin IMMEDIATE, which would stop all play until the end.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
    try:
        yield
    finally:
        connection.rollback()


@contextmanager
def _whole_file(file: Path) -> Iterator[IO[bytes]]:
    handle, draft = tempfile.mkstemp(prefix=".backup-", suffix=".part", dir=file.parent)
    try:
        with os.fdopen(handle, "wb") as output:
            yield output
            output.flush()
            os.fsync(handle)
        Path(draft).replace(file)
    finally:
        Path(draft).unlink(missing_ok=True)
