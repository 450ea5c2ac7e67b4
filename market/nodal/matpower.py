"""Reads the matrices of a MATPOWER case file, and keeps the line that each row stands on.

A case file is a MATLAB program. It is never run, so one that computes its data is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from market.errors import InputError
from market.text import one_line

_READ = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline")
_TEXT_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|[%#].*|(\.\.\.).*""")
_ASSIGNMENT = re.compile(r"(?:\w+\.)*(\w+)\s*=\s*")
_CHANGE = re.compile(r"(?:\w+\.)?(bus|gen|branch|gencost)\s*\([^=]*\)\s*=(?!=)")
_NUMBER = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?|inf|nan)", re.I | re.A)
_CLOSERS = {"[": "]", "{": "}"}


@dataclass
class Matrix:
    source: str
    name: str
    #: The line on which it opens.
    line: int
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def error(self, row: int | None, cause: str) -> InputError:
        return _error(self.source, self.line if row is None else self.lines[row], cause)

    def add(self, line: int, text: str) -> None:
        for row in text.split(";"):
            if cells := row.replace(",", " ").split():
                self.rows.append([self._number(line, cell) for cell in cells])
                self.lines.append(line)

    def _number(self, line: int, cell: str) -> float:
        if not _NUMBER.fullmatch(cell):
            cause = f"'{one_line(cell, 30)}' in mpc.{self.name} is not a number"
            raise _error(self.source, line, cause)
        return float(cell.lower().replace("d", "e"))


def read_matrices(text: str, source: str) -> dict[str, Matrix]:
    """Those of the file's matrices that a dispatch needs, by name."""
    found: dict[str, Matrix] = {}
    lines = _code_lines(text)
    for number, code in lines:
        while code := code.lstrip(" \t;,"):
            number, code = _read_statement(source, number, code, lines, found)
    return found


def without_comments(text: str) -> str:
    """The same case, shorter, with every row on the line where it was."""
    kept = dict(_code_lines(text))
    return "\n".join(" ".join(kept.get(n, "").split()) for n in range(1, max(kept, default=0) + 1))


def _read_statement(
    source: str, number: int, code: str, lines: Iterator[tuple[int, str]], found: dict[str, Matrix]
) -> tuple[int, str]:
    """Take one statement from the start of `code`, and return the line and code after it."""
    if change := _CHANGE.match(code):
        cause = f"this code changes mpc.{change[1]}, and Gridbid runs no MATLAB code"
        raise _error(source, number, f"{cause}. Write the case out with MATPOWER's savecase")
    if code[0] in "]0123456789":
        raise _error(source, number, "this stands outside any matrix. Is a '[' missing above it?")
    if not (assignment := _ASSIGNMENT.match(code)):
        return number, code.partition(";")[2]
    matrix, value = Matrix(source, assignment[1], number), code[assignment.end() :]
    if matrix.name in _READ:
        found[matrix.name] = matrix
    if value[:1] in _CLOSERS:
        return _read_rows(matrix, _CLOSERS[value[0]], value[1:], lines)
    value, _, rest = value.partition(";")
    if matrix.name == "baseMVA":
        matrix.add(number, value)
    elif matrix.name in _READ:
        raise matrix.error(None, f"mpc.{matrix.name} should be numbers between '[' and ']'")
    return number, rest


def _read_rows(
    matrix: Matrix, closer: str, code: str, lines: Iterator[tuple[int, str]]
) -> tuple[int, str]:
    number = matrix.line
    while "=" not in (parts := code.partition(closer))[0]:
        if matrix.name in _READ:
            matrix.add(number, parts[0])
        if parts[1]:
            if matrix.name in _READ and parts[2].strip()[:1] not in ("", ";", ","):
                raise _error(matrix.source, number, f"only ';' may follow mpc.{matrix.name}")
            return number, parts[2]
        if (following := next(lines, None)) is None:
            break
        number, code = following
    cause = f"mpc.{matrix.name}, which opens on line {matrix.line}, has no closing '{closer}'"
    raise _error(matrix.source, number, cause)


def _code_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines that hold code, with comments and quoted text taken out and continuations joined."""
    depth, start = 0, 0
    held: list[str] = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text.replace("−", "-")), 1):
        if depth or line.strip() == "%{":
            depth += {"%{": 1, "%}": -1}.get(line.strip(), 0)
            continue
        code = _TEXT_OR_COMMENT.sub(_blank, line).strip()
        start = start if held else number
        held.append(code.removesuffix("..."))
        if not code.endswith("..."):
            if joined := " ".join(held).strip():
                yield start, joined
            held = []


def _blank(found: re.Match[str]) -> str:
    return "''" if found[0][0] in "'\"" else found[1] or ""


def _error(source: str, line: int, cause: str) -> InputError:
    return InputError(f"{source}, line {line}: {cause}")
