"""Limits on the size of users' files, and the two safe ways to take one in."""

import math
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from market.errors import InputError

MB = 1_000_000
CHILD_MEMORY = 1_000 * MB

# Windows has no resource module, and macOS refuses this limit; the time limit holds everywhere.
_CAP_MEMORY_AND_RUN = f"""
import runpy, sys
try:
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, ({CHILD_MEMORY}, {CHILD_MEMORY}))
except (ImportError, ValueError, OSError):
    pass
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


@dataclass(frozen=True)
class Limit:
    """A limit that an environment variable can change."""

    setting: str
    default: int
    unit: str

    @property
    def value(self) -> int:
        """The limit now in force; in bytes, if it is set in MB."""
        text = os.environ.get(self.setting) or str(self.default)
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not 0 < number < 1e12:
            raise InputError(f"{self.setting} must be a positive number, not {text!r}.")
        return int(number * MB if self.unit == "MB" else number)

    def refusal(self, what: str) -> InputError:
        shown = f"{self.value / MB:g}" if self.unit == "MB" else f"{self.value:,}"
        return InputError(f"{what} is over the limit of {shown} {self.unit} ({self.setting}).")

    def check(self, amount: int, what: str) -> None:
        if amount > self.value:
            raise self.refusal(what)


AGENT_BYTES = Limit("GRIDBID_MAX_AGENT_MB", 20, "MB")
AGENT_FILES = Limit("GRIDBID_MAX_AGENT_FILES", 200, "files")
CLASS_BYTES = Limit("GRIDBID_MAX_CLASS_MB", 500, "MB")
CLASS_FILES = Limit("GRIDBID_MAX_CLASS_FILES", 50_000, "files")
TABLE_BYTES = Limit("GRIDBID_MAX_TABLE_MB", 100, "MB")
TABLE_ROWS = Limit("GRIDBID_MAX_TABLE_ROWS", 2_000_000, "rows")
TABLE_CELLS = Limit("GRIDBID_MAX_TABLE_CELLS", 10_000_000, "cells")


def read_file(path: Path, limit: Limit) -> bytes:
    """The contents of a file or a pipe, never reading far past the limit."""
    try:
        limit.check(path.stat().st_size, str(path))
        chunks, size = [], 0
        with path.open("rb") as file:
            while chunk := file.read(MB):
                size += len(chunk)
                limit.check(size, str(path))
                chunks.append(chunk)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or 'cannot be read'}.") from None
    return b"".join(chunks)


def parse_apart(script: Path, data: bytes, *arguments: str, seconds: float) -> tuple[bytes, bool]:
    """Feed data to one of our parsers in a child process with capped memory and time.

    For parsers in C or Rust, which hostile input can crash or stall. Returns what the child
    printed, and whether it finished.
    """
    command = [sys.executable, "-P", "-c", _CAP_MEMORY_AND_RUN, str(script), *arguments]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired as stalled:
        return stalled.stdout or b"", False
    return child.stdout, child.returncode == 0
