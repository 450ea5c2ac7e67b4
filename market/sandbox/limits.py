"""What an agent may use."""

import math
import os
from dataclasses import dataclass, fields
from typing import Any, Self

from market.errors import InputError


@dataclass(frozen=True)
class Limits:
    """Each can be set in the environment, such as `GRIDBID_AGENT_OFFER_SECONDS=2`."""

    load_seconds: float = 10.0
    offer_seconds: float = 1.0
    game_seconds: float = 20.0
    memory_mb: int = 1024
    output_kb: int = 64
    #: The number of overruns that withdraws an agent.
    overruns: int = 3

    @classmethod
    def from_environment(cls) -> Self:
        values: dict[str, Any] = {}
        for field in fields(cls):
            variable = f"GRIDBID_AGENT_{field.name.upper()}"
            if text := os.environ.get(variable):
                whole = field.type is int
                try:
                    values[field.name] = value = int(text) if whole else float(text)
                except ValueError:
                    value = math.nan
                if not 0 < value < 1e9:
                    kind = "whole number" if whole else "number"
                    raise InputError(f"{variable} should be a {kind} above 0, not {text!r}")
        return cls(**values)


def code_is_trusted() -> bool:
    """Whether the operator lets agents run unconfined where they cannot be confined."""
    return os.environ.get("GRIDBID_TRUST_AGENTS", "").lower() in {"1", "true", "yes", "on"}
