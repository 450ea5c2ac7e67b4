"""An agent's source, cut to a size that a page can show."""

from dataclasses import dataclass

from experiments.submissions.models import AgentVersion
from market.code import ENTRY_FILE

_MOST_LINES = 3000
_WIDEST = 400


@dataclass(frozen=True)
class Listing:
    path: str
    size: int
    #: Empty for a data file, and for source that there was no room for.
    lines: list[str]
    is_cut: bool
    faulty_line: int | None


def listings(version: AgentVersion) -> list[Listing]:
    fault = version.trial.get("fault") or {}
    first = (fault.get("file"), ENTRY_FILE)
    files = version.code().files
    shown, room = [], _MOST_LINES
    for path in sorted(files, key=lambda path: (path not in first, path)):
        lines = files[path].split(b"\n", room) if path.endswith(".py") else []
        kept = lines[:room] if lines[-1:] != [b""] else lines[:-1]
        text = [line[:_WIDEST].decode(errors="replace") for line in kept]
        faulty = fault.get("line") if fault.get("file") == path else None
        shown.append(Listing(path, len(files[path]), text, len(lines) > room, faulty))
        room -= len(kept)
    return shown
