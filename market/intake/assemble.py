"""Makes one agent out of the files that one author handed in."""

import posixpath
import re
from dataclasses import dataclass, replace

from market.code import ENTRY_FILE
from market.errors import InputError
from market.files import AGENT_BYTES, AGENT_FILES
from market.intake.members import Lister, Member
from market.intake.notebooks import read_notebook
from market.intake.syntax import Draft, defines_offer, imported_by
from market.text import listing, one_line, source_as_utf8

DEEPEST_ZIP = 3
_LONGEST_NAME = 255
_DOCUMENTS = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pages", ".ppt", ".pptx", ".html", ".mp4")


@dataclass(frozen=True)
class Script:
    member: Member
    source: bytes
    #: The modules that a notebook writes.
    written: dict[str, bytes]

    @property
    def is_named_agent(self) -> bool:
        return self.member.stem.lower() == "agent"


def gather(name: str, members: list[Member], lister: Lister) -> list[Member]:
    """An author's files with their zips opened, once they are known to be within the limits."""
    held = 0
    for depth in range(DEEPEST_ZIP + 1):
        members = _without_documents(members, lister)
        held = max(held, sum(member.size for member in members))
        AGENT_BYTES.check(held, f"{name}, unpacked,")
        AGENT_FILES.check(len(members), name)
        # Beside agent.py, a zip is the agent's data.
        if not any(m.is_zip for m in members) or any(m.name == ENTRY_FILE for m in members):
            # Only now is it counted, so that one author's excess cannot sink a class.
            lister.count(held, len(members))
            return members
        if depth < DEEPEST_ZIP:
            members = [inner for member in members for inner in _opened(member, lister)]
    raise InputError(f"{name} has zips within zips, more than {DEEPEST_ZIP} deep.")


def assemble(name: str, members: list[Member], lister: Lister) -> Draft:
    """Find the file that defines `offer`, and lay the others out around it."""
    members = _latest_of_each(members, lister)
    scripts = _read_scripts(name, members, lister)
    entry, notes = _choose_entry(name, list(scripts.values()))
    home = posixpath.dirname(entry.member.path)
    files = dict(entry.written)
    for member in members:
        script = scripts.get(member.path)
        path = member.path.removeprefix(f"{home}/")
        if member is entry.member or (member.is_code and not script):
            continue
        if home and path == member.path:
            lister.ignore(member.origin, f"outside the folder of {one_line(entry.member.name)}")
        elif member.is_notebook:
            lister.ignore(member.origin, f"the agent is {one_line(entry.member.name)}")
        elif script:
            files[re.sub(r"(?i)\.pyw?(\.txt)?$", ".py", path)] = script.source
        else:
            files[_as_code_calls_it(path, entry.source) if member.order else path] = member.read()
    files[ENTRY_FILE] = entry.source
    _check_paths(name, files)
    return Draft(files, entry.member.name, notes)


def read_script(member: Member) -> Script:
    name = one_line(member.name)
    if not member.is_notebook:
        return Script(member, source_as_utf8(name, member.read()), {})
    cells, modules = read_notebook(name, member.read())
    AGENT_FILES.check(len(modules), name)
    written = {path: text.encode(errors="replace") for path, text in modules.items()}
    source = cells.encode(errors="replace")
    offering = [path for path, text in written.items() if defines_offer(text)]
    if ENTRY_FILE in written:
        source = written.pop(ENTRY_FILE)
    elif len(offering) == 1 and not defines_offer(source):
        source = written.pop(offering[0])
    return Script(member, source, written)


def is_misnamed(member: Member) -> bool:
    """Whether a file is an agent's Python under a name that does not say so."""
    try:
        return defines_offer(read_script(member).source)
    except InputError:
        return False


def _without_documents(members: list[Member], lister: Lister) -> list[Member]:
    kept = []
    for member in members:
        if member.path.lower().endswith(_DOCUMENTS):
            lister.ignore(member.origin, "a document, not code or data")
        else:
            kept.append(member)
    return kept


def _opened(member: Member, lister: Lister) -> list[Member]:
    if not member.is_zip:
        return [member]
    folder = posixpath.dirname(member.path)
    return [
        replace(inner, path=posixpath.join(folder, inner.path), order=member.order)
        for inner in lister.unzip(one_line(member.name), member.read(), member.origin)
    ]


def _latest_of_each(members: list[Member], lister: Lister) -> list[Member]:
    latest: dict[str, Member] = {}
    for member in sorted(members, key=lambda member: member.order):
        if earlier := latest.get(member.path):
            if earlier.order == member.order and earlier.read() != member.read():
                raise InputError(f'Two different files are called "{one_line(member.path)}".')
            lister.ignore(earlier.origin, "a later file has the same name")
        latest[member.path] = member
    return list(latest.values())


def _read_scripts(name: str, members: list[Member], lister: Lister) -> dict[str, Script]:
    code = [member for member in members if member.is_code] or list(filter(is_misnamed, members))
    if not code:
        held = f", only {listing([member.path for member in members], 5)}" if members else ""
        advice = " Pack it as a zip." if any(m.is_other_archive for m in members) else ""
        raise InputError(f"{name} holds no Python file or notebook{held}.{advice}")
    scripts = {}
    for member in code:
        try:
            scripts[member.path] = read_script(member)
        except InputError as error:
            # A damaged notebook need not sink the Python file beside it.
            if not member.is_notebook or all(other.is_notebook for other in code):
                raise
            lister.ignore(member.origin, str(error))
    return scripts


def _choose_entry(name: str, scripts: list[Script]) -> tuple[Script, tuple[str, ...]]:
    def rank(script: Script) -> tuple[bool, bool, int, bool, bool]:
        member = script.member
        offers = defines_offer(script.source)
        return (
            not (offers or member.name == ENTRY_FILE),
            not script.is_named_agent,
            member.path.count("/"),
            member.is_notebook,
            member.name != ENTRY_FILE,
        )

    ranks = [rank(script) for script in scripts]
    top = min(ranks)
    best = [script for script, own in zip(scripts, ranks, strict=True) if own == top]
    modules = {script.member.name: script.source for script in best}
    helpers = imported_by(b"\n".join(script.source for script in best), modules)
    best = [script for script in best if script.member.name not in helpers] or best
    if len(best) == 1:
        return best[0], _note_rivals(best[0], scripts)
    paths = listing([script.member.path for script in best], 5)
    if top[0]:
        raise InputError(f"{name}: none of {paths} defines a function offer(view).")
    *_, runner_up, last = sorted(best, key=lambda script: script.member.order)
    if last.member.order == runner_up.member.order:
        raise InputError(
            f"{name} holds more than one agent: {paths}. Keep one, or call only one {ENTRY_FILE}."
        )
    return last, (f"{paths} each define offer; the one handed in last plays.",)


def _note_rivals(entry: Script, scripts: list[Script]) -> tuple[str, ...]:
    others = {s.member.path: s.source for s in scripts if s is not entry}
    used = imported_by(entry.source, {posixpath.basename(p): s for p, s in others.items()})
    rivals = [
        p for p, s in others.items() if defines_offer(s) and posixpath.basename(p) not in used
    ]
    if not rivals:
        return ()
    return (f"{listing([entry.member.path])} plays, and not {listing(rivals, 5)} beside it.",)


def _as_code_calls_it(path: str, source: bytes) -> str:
    """Canvas turns a second `prices.csv` into `prices-1.csv`."""
    original = re.sub(r"-\d{1,3}(\.\w+)$", r"\1", path)
    return original if original.encode() in source and path.encode() not in source else path


def _check_paths(name: str, files: dict[str, bytes]) -> None:
    """The sandbox must be able to write these paths into a folder."""
    for path in files:
        parts = path.split("/")
        if any(part in ("", ".", "..") or len(part.encode()) > _LONGEST_NAME for part in parts):
            raise InputError(f'{name}: "{one_line(path)}" cannot be used as the name of a file.')
        for depth in range(1, len(parts)):
            if (folder := "/".join(parts[:depth])) in files:
                raise InputError(f'{name}: "{one_line(folder)}" is both a file and a folder.')
