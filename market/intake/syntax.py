"""What can be told of Python source without running it."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from market.code import ENTRY_FILE
from market.files import parse_apart
from market.intake.notebooks import place_of
from market.text import one_line

_COMPILER = Path(__file__).with_name("compile_child.py")
_SECONDS = 5
_SECONDS_A_FILE = 0.01
_LARGEST_CHECKED = 500_000

_DEFINES_OFFER = re.compile(
    rb"^(?:def[ \t]+offer\b|offer[ \t]*[=:]|from [\w.]+ import [^\n#]*\boffer\b)", re.M
)
_MAY_BIND_ANY_NAME = re.compile(rb"import\s*\*|\b(?:globals?|vars|locals|exec|setattr|__dict__)\b")
_IMPORT = re.compile(rb"^[ \t]*(?:from|import)[ \t]+([^\n#]+)", re.M)


@dataclass(frozen=True)
class Draft:
    """An agent's files before they are checked. `entry` is its author's name for agent.py."""

    files: Mapping[str, bytes]
    entry: str
    notes: tuple[str, ...] = ()


def defines_offer(source: bytes) -> bool:
    return bool(_DEFINES_OFFER.search(source))


def imported_by(source: bytes, modules: Mapping[str, bytes]) -> list[str]:
    """The paths among `modules` that the source seems to import, directly or not."""
    found: dict[str, None] = {}
    waiting = [source]
    while waiting:
        lines = b" ".join(_IMPORT.findall(waiting.pop()))[:_LARGEST_CHECKED].decode(
            errors="replace"
        )
        for name in dict.fromkeys(re.findall(r"\w[\w.]*", lines)):
            stem = name.replace(".", "/")
            for path in (f"{stem}.py", f"{stem}/__init__.py"):
                if path in modules and path not in found:
                    found[path] = None
                    waiting.append(modules[path])
    return list(found)


def first_errors(drafts: Sequence[Draft]) -> list[str | None]:
    """For each draft, why it cannot load, if that is plain already.

    One child process compiles them all. Whatever it leaves unchecked, the sandbox checks.
    """
    queue = [
        (number, path)
        for number, draft in enumerate(drafts)
        for path in (ENTRY_FILE, *imported_by(draft.files[ENTRY_FILE], draft.files))
        if len(draft.files[path]) <= _LARGEST_CHECKED
    ]
    errors: list[str | None] = [None] * len(drafts)
    if not queue:
        return errors
    # The smallest go first, so that a source made to stall the compiler holds up few others.
    queue.sort(key=lambda item: len(drafts[item[0]].files[item[1]]))
    sources = "\n".join(json.dumps(drafts[number].files[path].decode()) for number, path in queue)
    seconds = _SECONDS + _SECONDS_A_FILE * len(queue)
    printed, _ = parse_apart(_COMPILER, sources.encode(), seconds=seconds)
    for (number, path), line in zip(queue, printed.split(b"\n")[:-1], strict=False):
        errors[number] = errors[number] or _explain(drafts[number], path, json.loads(line))
    return errors


def _explain(draft: Draft, path: str, verdict: dict[str, str | int]) -> str | None:
    source = draft.files[path]
    name = one_line(draft.entry if path == ENTRY_FILE else path)
    if "error" in verdict:
        place = f", {place_of(source, int(verdict['line']))}" if verdict["line"] else ""
        return f"{name}{place}: {one_line(str(verdict['error']), 200)}"
    if path == ENTRY_FILE and not verdict["names_offer"] and not _MAY_BIND_ANY_NAME.search(source):
        return f"{name} defines no function offer(view) at its top level."
    return None
