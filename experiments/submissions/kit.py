"""The starter kit: an agent, a script to try it, and the very engine that the server runs."""

import re
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.template.loader import render_to_string

import market as engine
from classifier import scenarios
from experiments.submissions.archives import pack
from market.designs import DESIGNS, Design, open_market
from market.shipped import TEMPLATES
from market.toml import as_toml
from tournament.plan import seats_of

FOLDER = "gridbid-starter-kit"
_ENGINE = Path(engine.__file__).parent
_ALWAYS_NEEDED = ["numba>=0.61", "numpy>=2", "pydantic>=2.9"]
_SOMETIMES_NEEDED = ["highspy", "scipy"]


def starter_kit(rules: Mapping[str, Any], role: str = "") -> bytes:
    market = open_market(rules)
    design, seat = DESIGNS[market.rules.market], seats_of(market, role)[0]
    facts = {
        "title": design.title,
        "is_blocks": market.rules.market == "blocks",
        "role": market.roles[seat],
        "default_offer": repr(market.default_offer(seat)),
    }
    written = {
        "README.md": render_to_string("submissions/starter_kit/README.md", facts),
        "agent.py": render_to_string("submissions/starter_kit/agent.py.txt", facts),
        "requirements.txt": "".join(f"{line}\n" for line in _requirements(design)),
        "rules.toml": f"# For Gridbid {version('gridbid')}.\n{as_toml(market.rules.as_data())}",
        "engine/seat.txt": f"{seat}\n",
        # Views use a part of the sandbox's package, but the kit starts no sandbox.
        "engine/market/sandbox/__init__.py": "",
    }
    copied = {
        "try_agent.py": TEMPLATES / "submissions" / "starter_kit" / "try_agent.py",
        "engine/scenarios.py": Path(scenarios.__file__),
    }
    for path in sorted(_ENGINE.rglob("*")):
        if path.is_file() and "__pycache__" not in (within := path.relative_to(_ENGINE)).parts:
            copied[f"engine/market/{within.as_posix()}"] = path
    files = {name: path.read_bytes() for name, path in copied.items()}
    files |= {name: text.encode() for name, text in written.items()}
    return pack({f"{FOLDER}/{name}": content for name, content in files.items()})


def _requirements(design: Design) -> list[str]:
    source = b"".join(path.read_bytes() for path in (_ENGINE / design.package).glob("*.py"))
    imported = set(re.findall(r"^\s*(?:import|from) (\w+)", source.decode(), re.MULTILINE))
    return _ALWAYS_NEEDED + [name for name in _SOMETIMES_NEEDED if name in imported]
