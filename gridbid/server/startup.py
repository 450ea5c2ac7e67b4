"""What must be in place before the site can run."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.db import Error as DatabaseError
from django.db import connection

from experiments.operations.outages import (
    DISK_FAILED,
    DISK_FULL,
    outage,
    reach_database,
    redis_problem,
)
from experiments.operations.upgrade import upgrade
from gridbid.environment import (
    Environment,
    prepare_site,
    read_environment,
    replace_secret_key,
    secret_key,
)
from gridbid.output import notify
from market.errors import GridbidError, InputError

logger = logging.getLogger(__name__)


def open_site(data: Path | None = None, *, create: bool = True) -> None:
    """Set Django up on the data folder."""
    environment = _choose_folder(data)
    os.environ["DJANGO_SETTINGS_MODULE"] = "gridbid.settings"
    if not (create or environment.database_url or environment.data.is_dir()):
        raise InputError(f"There is no data folder at {environment.data}. Name it with --data.")
    prepare_site()
    django.setup()


def require_site(data: Path | None) -> None:
    """For commands that only read: a mistyped folder must not become a new site."""
    environment = _choose_folder(data)
    if not (environment.database_url or environment.sqlite_file.is_file()):
        raise InputError(f"There is no site in {environment.data}. Name its folder with --data.")
    if not (environment.secret_key or environment.secret_key_file.is_file()):
        raise InputError(
            f"The site's secret key is not in {environment.data}. "
            "Name its data folder with --data, or set GRIDBID_SECRET_KEY."
        )


def _choose_folder(data: Path | None) -> Environment:
    if data is not None:
        os.environ["GRIDBID_DATA"] = str(data.expanduser().resolve())
    return read_environment()


def adopt_secret_key(key: str) -> None:
    """Make a backup's key the site's."""
    environment = read_environment()
    if secret_key(environment) == key:
        return
    if environment.secret_key:
        notify(
            "GRIDBID_SECRET_KEY is not the backup's key, so everybody must sign in again and "
            "participants' pseudonyms will change. The backup's is in its manifest.json."
        )
    elif environment.database_url and environment.sqlite_file.exists():
        raise InputError(f"{environment.data} belongs to another site. Name a new one with --data.")
    else:
        replace_secret_key(environment, key)


@contextmanager
def explaining_database_errors() -> Iterator[None]:
    try:
        reach_database()
        yield
    except DatabaseError as error:
        name = connection.settings_dict["NAME"]
        is_disk = (cause := outage(error)) in (DISK_FULL, DISK_FAILED)
        more = f"\n{cause}" if is_disk else ""
        raise GridbidError(f"The database {name} cannot be used: {error}{more}") from error


def migrate() -> None:
    """Also warns of a missing Redis, without which the site is only slower."""
    with explaining_database_errors():
        upgrade(report=notify)
    # The pool may now lend the connection to requests.
    connection.close()
    if problem := redis_problem():
        logger.warning("%s", problem)
