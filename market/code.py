"""An agent's files, held in memory so that they can cross to any worker."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

ENTRY_FILE = "agent.py"


@dataclass(frozen=True)
class AgentCode:
    """Code that nobody has vetted. It only ever runs in the sandbox.

    `files` maps relative POSIX paths to contents. Python files are UTF-8, and `agent.py`
    defines `offer`.
    """

    name: str
    files: Mapping[str, bytes] = field(repr=False)

    @classmethod
    def from_source(cls, name: str, source: str) -> "AgentCode":
        return cls(name, {ENTRY_FILE: source.encode()})

    @cached_property
    def uses_history(self) -> bool:
        return any(b"history" in code for path, code in self.files.items() if path.endswith(".py"))

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the paths and contents; the name plays no part."""
        summary = hashlib.sha256()
        for path, content in sorted(self.files.items()):
            summary.update(f"{path}\0{len(content)}\0".encode())
            summary.update(content)
        return summary.hexdigest()


@dataclass(frozen=True)
class Rejection:
    """An entrant that cannot play, and why."""

    name: str
    reason: str
