"""Takes the Python out of a Jupyter notebook."""

import json
import re

from market.errors import InputError
from market.text import decode

_CELL_MARK = "# %% cell "
_NOT_PYTHON = re.compile(r"^([ \t]*)(%[A-Za-z]{2}|![^=\n]|pip install |\?\w|[\w.]+\?\??$)", re.M)
_PYTHON_CELL_MAGICS = ("%%time", "%%capture", "%%prun")
_WRITES_MODULE = re.compile(r"%%(?:writefile|file) +(-a +)?(?:\./)?(\w{1,100}\.py)\s*$")


def read_notebook(name: str, data: bytes) -> tuple[str, dict[str, str]]:
    """The code cells as one script, and the modules that `%%writefile` cells would write."""
    script: list[str] = []
    written: dict[str, list[str]] = {}
    for number, source in _code_cells(name, data):
        first, _, rest = source.lstrip().partition("\n")
        if module := _WRITES_MODULE.match(first):
            if not module[1]:
                written[module[2]] = []
            written.setdefault(module[2], []).append(rest)
        elif not first.startswith("%%") or first.startswith(_PYTHON_CELL_MAGICS):
            python = source.replace("%%", "# %%", 1) if first.startswith("%%") else source
            script += [f"{_CELL_MARK}{number}", _NOT_PYTHON.sub(r"\1pass  # \2", python)]
    return "\n".join(script) + "\n", {path: "\n".join(parts) for path, parts in written.items()}


def place_of(source: bytes, line: int) -> str:
    """A line of a script in its author's terms: by cell, if it came from a notebook."""
    above = source.split(b"\n", line)[:line]
    if source.startswith(_CELL_MARK.encode()):
        for distance, text in enumerate(reversed(above)):
            if mark := re.fullmatch(rf"{_CELL_MARK}(\d{{1,9}})".encode(), text):
                return f"cell {int(mark[1])}, line {distance}"
    return f"line {line}"


def _code_cells(name: str, data: bytes) -> list[tuple[int, str]]:
    text = decode(name, data).text
    try:
        return [
            (number, "".join(cell["source"]).replace("\r\n", "\n").replace("\r", "\n"))
            for number, cell in enumerate(json.loads(text)["cells"], 1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(
            f"{name} is not a notebook that Jupyter can open. Save it again."
        ) from None
