"""What the rules of every design share, and how mistakes in them are explained."""

import difflib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from market.errors import InputError

MAX_PERIODS = 10_000
MAX_SELLERS = 100


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Rules(Section):
    market: str
    sellers: int = Field(6, ge=1, le=MAX_SELLERS, strict=True, description="Sellers in a market")
    periods: int = Field(200, ge=1, le=MAX_PERIODS, strict=True, description="Periods in a game")

    @classmethod
    def parse(cls, data: Mapping[str, Any], source: str = "rules") -> Self:
        """Validate `data`, or raise an `InputError` that names `source` and each bad key."""
        try:
            return cls.model_validate(dict(data))
        except ValidationError as error:
            causes = [_explain(cls, details) for details in error.errors()[:10]]
            raise InputError(f"{source}: " + "; ".join(causes)) from None

    @classmethod
    def inline_files(cls, data: dict[str, Any], folder: Path) -> dict[str, Any]:
        """Put the contents of any files that a rules file names in their place.

        Only `read_rules` calls this, so a server never opens a path that a user wrote.
        """
        return data

    def with_sellers(self, sellers: int) -> Self:
        """These rules for another number of sellers."""
        return self.parse(self.as_data() | {"sellers": sellers})

    def as_data(self) -> dict[str, Any]:
        """Every rule as JSON data, which `parse` reads back."""
        return self.model_dump(mode="json", exclude_none=True)


def _explain(model: type[BaseModel], details: ErrorDetails) -> str:
    place = _dotted(details["loc"])
    if details["type"] == "extra_forbidden":
        # Of two keys with one name, the one that is declared first.
        known = dict(reversed(list(_known_keys(model))))
        near = difflib.get_close_matches(str(details["loc"][-1]).lower(), known, n=1, cutoff=0.5)
        if near:
            return f"unknown key '{place}'. Did you mean '{known[near[0]]}'?"
        return f"unknown key '{place}'. The keys are {', '.join(model.model_fields)}"
    cause = details["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if details["type"] == "missing":
        return f"'{place}' is missing"
    if details["type"] == "value_error":
        return f"'{place}': {cause}" if place else cause
    if details["type"] == "model_type":
        cause = "should be a table of keys and values"
    cause = cause.replace("valid tuple", "list").replace("Tuple should", "should")
    return f"'{place}' {cause}, not {str(details['input'])[:40]!r}"


def _dotted(location: tuple[int | str, ...]) -> str:
    """`blocks[2].mw`, counting list items from 1 as people do."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).lstrip(".")


def _known_keys(annotation: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key's own name and its full path, nested tables included."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield name, prefix + name
            yield from _known_keys(field.annotation, f"{prefix}{name}.")
    for argument in get_args(annotation):
        yield from _known_keys(argument, prefix)
