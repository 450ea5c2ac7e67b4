"""The registry of market designs, and the way from rules to a market."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from market.errors import InputError
from market.load import LoadSeries
from market.protocol import Market
from market.rules import Rules
from market.text import decode_text

MAX_RULES_BYTES = 1_000_000


@dataclass(frozen=True)
class Design:
    """A folder with a `rules.py` and a `market.py`, which are imported when first needed."""

    title: str
    package: str
    #: Its classes are this with `Rules` and with `Market` added.
    stem: str

    @property
    def rules(self) -> type[Rules]:
        model: type[Rules] = resolve_name(f"market.{self.package}.rules:{self.stem}Rules")
        return model

    def market(self, rules: Rules, load: LoadSeries | None, scale_load: bool) -> Market:
        build = resolve_name(f"market.{self.package}.market:{self.stem}Market")
        market: Market = build(rules, load, scale_load)
        return market


DESIGNS = {
    "blocks": Design("Block auction", "blocks", "Block"),
    "portfolio": Design("Companies with portfolios", "portfolio", "Portfolio"),
    "two-settlement": Design("Day-ahead and real-time", "two_settlement", "TwoSettlement"),
    "dutch": Design("Dutch auctions", "dutch", "Dutch"),
    "nodal": Design("Nodal prices on a grid", "nodal", "Nodal"),
}


def parse_rules(data: Mapping[str, Any], source: str = "rules") -> Rules:
    """The rules of the design that `data` names. Every key is optional."""
    return _rules_model(data, source).parse(data, source)


def _rules_model(data: Mapping[str, Any], source: str) -> type[Rules]:
    name = data.get("market", "blocks")
    if not isinstance(name, str) or name not in DESIGNS:
        raise InputError(f"{source}: 'market' should be one of {', '.join(DESIGNS)}, not {name!r}")
    return DESIGNS[name].rules


def read_rules(path: str | PathLike[str] | None, *, sellers: int | None = None) -> Rules:
    """Read a TOML file of rules, or give the defaults. `sellers` overrides the file's number."""
    data: dict[str, Any] = {}
    if path is not None:
        data = _read_toml(path)
        data = _rules_model(data, str(path)).inline_files(data, Path(path).parent)
    if sellers is None:
        return parse_rules(data, str(path))
    # A file that names no number of sellers means its load as it stands.
    return parse_rules({"sellers": sellers} | data, str(path or "rules")).with_sellers(sellers)


def _read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_RULES_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(content) > MAX_RULES_BYTES:
        raise InputError(f"{path}: a rules file may have at most {MAX_RULES_BYTES:,} bytes")
    text = decode_text(content, str(path))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def open_market(
    rules: Rules | Mapping[str, Any] | None = None,
    load: LoadSeries | None = None,
    *,
    scale_load: bool = False,
) -> Market:
    """A market under `rules`, whose load is drawn unless a series is given."""
    if not isinstance(rules, Rules):
        rules = parse_rules(rules or {})
    return DESIGNS[rules.market].market(rules, load, scale_load)
