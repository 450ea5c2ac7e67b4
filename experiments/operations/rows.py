"""A table's rows as lines of JSON, which mean the same to SQLite and PostgreSQL."""

import base64
import json
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import BinaryField, Field, JSONField, Model, TextField
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

#: An escape in JSON. A whole surrogate pair comes first, so that only a lone half is caught.
_ESCAPE = re.compile(
    r"\\(?:ud[89ab]..\\ud[c-f]..|(?P<unstorable>u0000|ud[89a-f]..)|.)", re.IGNORECASE
)


def columns_of(model: type[Model]) -> dict[str, "Field[Any, Any]"]:
    fields = model._meta.local_concrete_fields
    return {field.column: field for field in fields if not field.generated}


def read_rows(model: type[Model]) -> Iterator[bytes]:
    # JSON travels as its text, which keeps JSON's null apart from SQL's.
    selected = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in columns_of(model).values()
    ]
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode
    rows = model._base_manager.order_by("pk").values_list(*selected)
    for row in rows.iterator(_rows_at_once(model)):
        yield f"{encode(row)}\n".encode()


def write_rows(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> int:
    """Fill the table, and count its rows. Plain SQL, since saving would stamp new dates."""
    fields, quote = columns_of(model), connection.ops.quote_name
    readers = [_reader(fields[column]) for column in columns]
    table, names = quote(model._meta.db_table), ", ".join(map(quote, columns))
    insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"
    rows = (
        [None if cell is None else read(cell) for read, cell in zip(readers, row, strict=True)]
        for row in map(json.loads, lines)
    )
    count = 0
    with connection.cursor() as cursor:
        # A migration may have put rows there, which the backup holds too.
        cursor.execute(f"DELETE FROM {table}")
        while batch := list(islice(rows, _rows_at_once(model))):
            cursor.executemany(insert, batch)
            count += len(batch)
    return count


def last_id(model: type[Model]) -> int | None:
    """The highest ever given out. A deleted row's id, still in links and cookies, stays unused."""
    if (field := model._meta.auto_field) is None:
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            sequence = [connection.ops.quote_name(table), field.column]
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", sequence
            )
        return cursor.fetchone()[0] or None


def set_last_id(model: type[Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [connection.ops.quote_name(table), model._meta.pk.column, last],
            )


def _rows_at_once(model: type[Model]) -> int:
    holds_files = any(isinstance(field, BinaryField) for field in columns_of(model).values())
    return 8 if holds_files else 1000


def _as_text(value: object) -> str:
    """In the forms that each field's `to_python` reads."""
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case UUID() | Decimal():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


def _reader(field: "Field[Any, Any]") -> Callable[[Any], Any]:
    """PostgreSQL stores neither NUL nor half a surrogate pair, so there they become U+FFFD."""
    is_strict = connection.vendor == "postgresql"
    if isinstance(field, JSONField):
        return _storable_json if is_strict else str

    def read(cell: Any) -> Any:
        if is_strict and isinstance(cell, str):
            cell = cell.replace("\0", "\ufffd")
        return field.get_db_prep_save(field.to_python(cell), connection)

    return read


def _storable_json(text: str) -> str:
    return _ESCAPE.sub(lambda found: r"\ufffd" if found["unstorable"] else found[0], text)
