"""Plain SQL for the few statements that every offer runs, on SQLite and PostgreSQL alike.

Building them through the ORM took several times as long as running them.
"""

import json
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Any

from django.db import connection

to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def select(statement: str, ids: Collection[int], *more: Any) -> list[tuple[Any, ...]]:
    """Run a query in which `{ids}` stands for a list, and comes before any other parameter."""
    if not ids:
        return []
    with connection.cursor() as cursor:
        cursor.execute(statement.format(ids=", ".join(["%s"] * len(ids))), [*ids, *more])
        return list(cursor.fetchall())


def execute(statement: str, rows: Sequence[Sequence[Any]]) -> int:
    """Run a statement once for each row of parameters, and count the rows that it changed."""
    if not rows:
        return 0
    with connection.cursor() as cursor:
        cursor.executemany(statement, rows)
        return int(cursor.rowcount)


def locking(table: str) -> str:
    return f"FOR NO KEY UPDATE OF {table}" if connection.features.has_select_for_update else ""


def to_time(moment: datetime | None) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)


def from_time(stored: datetime | None) -> datetime | None:
    """SQLite keeps UTC without saying so."""
    return stored.replace(tzinfo=UTC) if stored and not stored.tzinfo else stored
