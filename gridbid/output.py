"""What commands print: a table for people, or one JSON document."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from market.errors import InputError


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


@contextmanager
def progress_on_stderr() -> Iterator[Callable[[int, int, str], None]]:
    """Gives a function of the work done, its total and the stage: a bar, or a line now and then."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def write_line(done: int, total: int, stage: str) -> None:
            nonlocal last
            if time.monotonic() - last > 5:
                last = time.monotonic()
                notify(f"{stage}: {done:,} of {total:,}")

        yield write_line
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda done, total, stage: bar.update(
            task, completed=done, total=total, description=escape(stage)
        )


def check_writable(file: Path) -> None:
    """Say now, and not after the work is done, that a file cannot be written."""
    if file.is_dir():
        raise InputError(f"{file} is a folder; name a file")
    if not file.parent.is_dir():
        raise InputError(f"{file}: there is no folder {file.parent}")
    if not os.access(file if file.exists() else file.parent, os.W_OK):
        raise InputError(f"{file}: no permission to write it")
