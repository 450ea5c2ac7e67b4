"""Finds the agents in a file, a folder or a zip. No code is run."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from market.code import AgentCode, Rejection
from market.errors import InputError
from market.files import AGENT_BYTES, CLASS_BYTES, read_file
from market.intake.assemble import DEEPEST_ZIP, assemble, gather, is_misnamed, read_script
from market.intake.members import Ignored, Lister, Member, looks_zipped, without_wrapper
from market.intake.platforms import Author, is_class, sort_by_author
from market.intake.syntax import Draft, defines_offer, first_errors, imported_by
from market.text import one_line


@dataclass(frozen=True)
class Found:
    """What an upload holds. Names are unique across `agents` and `rejected`."""

    agents: tuple[AgentCode, ...]
    rejected: tuple[Rejection, ...]
    ignored: tuple[Ignored, ...]
    #: By the name of an agent or a rejection; only for files in a platform's form.
    authors: Mapping[str, Author]
    notices: tuple[str, ...]


@dataclass
class _Entrant:
    name: str
    members: list[Member]
    author: Author | None = None
    problem: str | None = None


def read_agent(path: str | Path) -> AgentCode:
    """One agent: a Python file, a notebook, or a folder or zip with its helpers and data."""
    path = Path(path)
    if not path.is_dir():
        return read_upload(path.name, read_file(path, AGENT_BYTES))
    lister = Lister(_folder_name(path))
    return _one_agent(lister.name, lister.walk(path), lister)


def read_upload(filename: str, data: bytes) -> AgentCode:
    """As `read_agent`, for a file in memory."""
    member = _by_content(filename, data)
    lister = Lister(member.origin)
    return _one_agent(_name_of(member), [member], lister)


def find_agents(path: str | Path) -> Found:
    """Every agent in a file, a folder of agents, or a learning platform's zip."""
    path = Path(path)
    if not path.is_dir():
        return find_in_zip(path.name, read_file(path, CLASS_BYTES))
    lister = Lister(_folder_name(path))
    return _report(_entrants(lister.name, lister.walk(path), lister), lister)


def find_in_zip(filename: str, data: bytes) -> Found:
    """As `find_agents`, for a file in memory."""
    member = _by_content(filename, data)
    lister = Lister(member.origin)
    if not member.is_zip:
        return _report([_Entrant(_name_of(member), [member])], lister)
    CLASS_BYTES.check(len(data), lister.name)
    members = lister.unzip(lister.name, data)
    CLASS_BYTES.check(sum(member.size for member in members), f"{lister.name}, unpacked,")
    return _report(_entrants(_name_of(member), members, lister, depth=1), lister)


def _folder_name(path: Path) -> str:
    return one_line(path.resolve().name) or "agent"


def _name_of(member: Member) -> str:
    return one_line(member.stem) or "agent"


def _by_content(filename: str, data: bytes) -> Member:
    """A file that was handed in alone is taken for what it holds, whatever its name ends in."""
    member = Member.holding(filename, data)
    if member.path.lower().endswith((".docx", ".xlsx", ".pptx", ".odt", ".ods")):
        return member
    if looks_zipped(data):
        return member if member.is_zip else member.at(f"{member.stem}.zip")
    if member.is_code or member.is_zip or len(data) > AGENT_BYTES.value:
        return member
    guesses = (member.at(member.stem + suffix) for suffix in (".ipynb", ".py"))
    return next(filter(is_misnamed, guesses), member)


def _one_agent(name: str, members: list[Member], lister: Lister) -> AgentCode:
    draft = assemble(lister.name, gather(lister.name, members, lister), lister)
    if error := first_errors([draft])[0]:
        raise InputError(error)
    return AgentCode(name, draft.files)


def _entrants(name: str, members: list[Member], lister: Lister, depth: int = 0) -> list[_Entrant]:
    """Share out files among the agents that they make up. `depth` counts the zips around them."""
    if any(member.path.lower() == "agent.py" for member in members) and not is_class(members):
        return [_Entrant(name, members)]
    authors, others = sort_by_author(members, lister)
    if not authors and (inner := without_wrapper(members)):
        return _entrants(one_line(members[0].path.partition("/")[0]), inner, lister, depth)
    if depth and not authors and _is_one_script_with_data(members):
        return [_Entrant(name, members)]
    entrants = [_Entrant(author.name, files, author) for author, files in authors]
    folders: dict[str, list[Member]] = defaultdict(list)
    scripts = []
    for member in others:
        folder, _, below = member.path.partition("/")
        if below:
            folders[folder].append(member.at(below))
        elif member.is_zip:
            entrants += _zipped_entrants(member, lister, depth, alone=len(members) == 1)
        elif member.is_code:
            scripts.append(member)
        elif member.is_other_archive:
            entrants.append(_Entrant(_name_of(member), [member]))
        else:
            lister.ignore(member.origin, "not Python, and in no agent's folder")
    return entrants + _folder_entrants(folders, lister, depth) + _loose_entrants(scripts, lister)


def _is_one_script_with_data(members: list[Member]) -> bool:
    programs = [m for m in members if m.is_code or m.is_zip or m.is_other_archive]
    return len(programs) == 1 < len(members) and programs[0].is_code and "/" not in programs[0].path


def _folder_entrants(
    folders: dict[str, list[Member]], lister: Lister, depth: int
) -> list[_Entrant]:
    """A folder among agents is one more agent, unless it is a whole class's."""
    entrants = []
    for folder, files in folders.items():
        if is_class(files):
            entrants += _entrants(one_line(folder), files, lister, depth)
        elif any(file.is_code or file.is_zip for file in files):
            entrants.append(_Entrant(one_line(folder), files))
        else:
            lister.ignore(files[0].origin.removesuffix(files[0].path), "a folder with no Python")
    return entrants


def _zipped_entrants(member: Member, lister: Lister, depth: int, alone: bool) -> list[_Entrant]:
    """A zip among agents is one more agent, unless it is a whole class's."""
    name = _name_of(member)
    try:
        inner = lister.unzip(one_line(member.name), member.read(), member.origin)
    except InputError as error:
        return [_Entrant(name, [], problem=str(error))]
    if depth < DEEPEST_ZIP and (alone or is_class(inner)):
        lister.count(member.size, len(inner))
        return _entrants(name, inner, lister, depth + 1)
    return [_Entrant(name, [member])]


def _loose_entrants(scripts: list[Member], lister: Lister) -> list[_Entrant]:
    """Each file is an agent, but for helpers: those that others import and that make no offer."""
    readable = [script for script in scripts if script.size <= AGENT_BYTES.value]
    CLASS_BYTES.check(sum(script.size for script in readable), f"{lister.name}, unpacked,")
    sources = {}
    for script in readable:
        with suppress(InputError):  # reported when the agent is assembled
            sources[script.path] = read_script(script).source
    helpers = {path: source for path, source in sources.items() if not defines_offer(source)}
    needs = {
        path: imported_by(source, helpers)
        for path, source in sources.items()
        if path not in helpers
    }
    shared = {path for paths in needs.values() for path in paths}
    by_path = {script.path: script for script in scripts}
    entrants = []
    for script in scripts:
        if script.path in ("__init__.py", "conftest.py", "setup.py") and script.path in helpers:
            lister.ignore(script.origin, "part of a Python project, not an agent")
        elif script.path not in shared:
            own = [by_path[path] for path in needs.get(script.path, [])]
            entrants.append(_Entrant(_name_of(script), [script, *own]))
    return entrants


def _name_uniquely(entrants: list[_Entrant]) -> None:
    counts = Counter(entrant.name.casefold() for entrant in entrants)
    taken: Counter[str] = Counter()
    for entrant in entrants:
        name = entrant.name or "agent"
        if counts[name.casefold()] > 1 and entrant.author:
            name = f"{name} ({one_line(entrant.author.id, 30)})"
        entrant.name = name
        while taken[entrant.name.casefold()]:
            taken[name.casefold()] += 1
            entrant.name = f"{name} ({taken[name.casefold()]})"
        taken[entrant.name.casefold()] = 1


def _report(entrants: list[_Entrant], lister: Lister) -> Found:
    if not entrants:
        raise InputError(f"{lister.name} holds no agents: no Python file, notebook or zip of one.")
    entrants.sort(key=lambda entrant: entrant.name.casefold())
    _name_uniquely(entrants)
    # Everything is measured before anything is kept, so an upload past the limit costs little.
    for entrant in entrants:
        try:
            entrant.members = gather(entrant.name, entrant.members, lister)
        except InputError as error:
            lister.check_totals()
            entrant.problem = str(error)
    drafts: list[tuple[_Entrant, Draft]] = []
    for entrant in (entrant for entrant in entrants if not entrant.problem):
        try:
            drafts.append((entrant, assemble(entrant.name, entrant.members, lister)))
        except InputError as error:
            entrant.problem = str(error)
    for (entrant, _), problem in zip(drafts, first_errors([d for _, d in drafts]), strict=True):
        entrant.problem = problem
    return Found(
        agents=tuple(AgentCode(one.name, draft.files) for one, draft in drafts if not one.problem),
        rejected=tuple(Rejection(one.name, one.problem) for one in entrants if one.problem),
        ignored=lister.ignored,
        authors={one.name: one.author for one in entrants if one.author},
        notices=tuple(f"{one.name}: {note}" for one, draft in drafts for note in draft.notes),
    )
