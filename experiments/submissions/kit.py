"""The starter kit: an agent, a script to try it, and the very engine that the server runs."""

from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import market
from classifier import scenarios
from experiments.submissions.archives import pack
from experiments.submissions.rules import as_toml
from market.designs import parse_rules
from market.shipped import TEMPLATES

FOLDER = "gridbid-starter-kit"
_ENGINE = Path(market.__file__).parent
# The kit calls its agent directly, so that it works on any system and under a debugger.
_SERVER_ONLY = {"sandbox", "intake", "tables"}


def starter_kit(rules: Mapping[str, Any]) -> bytes:
    source = TEMPLATES / "submissions" / "starter_kit"
    files = {path.name: path.read_bytes() for path in sorted(source.iterdir()) if path.is_file()}
    heading = f"# The assignment's rules, for Gridbid {version('gridbid')}.\n"
    files["rules.toml"] = (heading + as_toml(parse_rules(rules).as_data())).encode()
    files["engine/scenarios.py"] = Path(scenarios.__file__).read_bytes()
    for path in sorted(_ENGINE.rglob("*.py")):
        within = path.relative_to(_ENGINE)
        if within.parts[0] not in _SERVER_ONLY:
            files[f"engine/market/{within.as_posix()}"] = path.read_bytes()
    return pack({f"{FOLDER}/{name}": content for name, content in files.items()})
