"""Brings the database up to this release, with a way back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from experiments.operations import schema
from experiments.operations.backup import dated_name, write_backup

#: Any number will do, so long as every release uses the same.
_MIGRATION_LOCK = 0x6772_6964


def upgrade(report: Callable[[str], None]) -> None:
    """A SQLite database is backed up first. If that fails, it is not migrated."""
    with _one_server_at_a_time():
        steps = schema.applied_steps()
        schema.require_known(steps, "The database")
        if not schema.is_behind():
            return
        if steps and connection.vendor == "sqlite":
            folder = settings.DATA_FOLDER / "backups"
            folder.mkdir(exist_ok=True)
            write_backup(file := dated_name(folder, "before-upgrade"))
            report(f"The database is backed up in {file}")
        report("Preparing the database…")
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def _one_server_at_a_time() -> Iterator[None]:
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
