"""From the names and paths that users give to the sellers that play."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from market.code import Rejection
from market.errors import InputError
from market.intake import find_agents, read_agent
from market.protocol import Market
from market.sellers import BuiltIn, Seller

#: A seller, a built-in agent's name in any letter case, or a path.
Entrant = Seller | str | os.PathLike[str]


@dataclass
class Field:
    """Those who entered. Names are unique across `sellers` and `rejected`."""

    sellers: list[Seller] = field(default_factory=list)
    rejected: list[Rejection] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def read_seller(entrant: Entrant, market: Market) -> Seller:
    found = _seller_or_path(entrant, market)
    return read_agent(found) if isinstance(found, Path) else found


def read_field(entrants: Entrant | Iterable[Entrant | Rejection], market: Market) -> Field:
    """Here a path may also be a folder of agents, or a learning platform's zip."""
    entered: list[Seller | Rejection] = []
    result = Field()
    for entrant in [entrants] if isinstance(entrants, Seller | str | os.PathLike) else entrants:
        found = entrant if isinstance(entrant, Rejection) else _seller_or_path(entrant, market)
        if isinstance(found, Path):
            inside = find_agents(found)
            entered += [*inside.agents, *inside.rejected]
            result.notices += [f"Ignored {file.path}: {file.reason}" for file in inside.ignored]
            result.notices += inside.notices
        else:
            entered.append(found)
    for one in _named_uniquely(entered):
        if isinstance(one, Rejection):
            result.rejected.append(one)
        else:
            result.sellers.append(one)
    return result


def _seller_or_path(entrant: Entrant, market: Market) -> Seller | Path:
    if isinstance(entrant, Seller):
        return entrant
    built_in = {name.casefold(): name for name in market.strategies}
    if isinstance(entrant, str) and entrant.casefold() in built_in:
        return BuiltIn(built_in[entrant.casefold()])
    if not os.fspath(entrant) or not os.path.exists(entrant):  # noqa: PTH110 - Path raises if too long
        raise InputError(
            f"{entrant}: there is no such file or folder, and the built-in agents are "
            + ", ".join(market.strategies)
        )
    return Path(entrant)


def _named_uniquely(entered: list[Seller | Rejection]) -> list[Seller | Rejection]:
    taken = {one.name for one in entered}
    seen: Counter[str] = Counter()
    named = []
    for one in entered:
        seen[one.name] += 1
        if (number := seen[one.name]) > 1:
            while (name := f"{one.name} ({number})") in taken:
                number += 1
            taken.add(name)
            one = replace(one, alias=name) if isinstance(one, BuiltIn) else replace(one, name=name)
        named.append(one)
    return named
