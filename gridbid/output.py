"""What commands print: a table for people, or one JSON document."""

import json
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="A table, or one JSON document.")
]


def print_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False))


def print_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table. A header that starts with `>` aligns its column to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD)
    for header in headers:
        side = header.startswith(">")
        table.add_column(header.lstrip(">"), justify="right" if side else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    print(printable(title))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def notify(message: str) -> None:
    """Tell the user something without touching standard output."""
    print(printable(message), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Names and messages from users' files must not carry escape codes to the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
