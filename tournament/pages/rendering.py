"""The templates of reports, and how they write numbers."""

import base64
import hashlib
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from classifier.scenarios import TYPES, mix_name
from market.shipped import TEMPLATES
from tournament.pages.line_plots import line_plot

_FOLDER = TEMPLATES / "reports"
_SCRIPT = (_FOLDER / "report.js").read_text(encoding="utf-8")
_SCRIPT_HASH = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()

#: A Content-Security-Policy that lets these pages run their one script and load nothing.
CONTENT_POLICY = (
    f"default-src 'none'; script-src 'sha256-{_SCRIPT_HASH}'; style-src 'unsafe-inline'; "
    "img-src data:; base-uri 'none'"
)

TYPE_NAMES = {
    "MC": "marginal cost",
    "WS": "weak speculator",
    "SS": "strong speculator",
    "SS2": "stronger speculator",
    "SS3": "strongest speculator",
}


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    if value is None or value != value:
        return "–"
    return f"{value:{'+' if signed else ''}z,.{decimals}f}".replace("-", "−")


def percent(value: float) -> str:
    """Never a full 100%, which no estimate deserves."""
    return f"{min(value, 0.99):.0%}" if value < 0.995 else ">99%"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters |= {"number": number, "percent": percent, "mix_name": mix_name}
    environment.globals |= {
        "script": Markup(_SCRIPT),
        "policy": CONTENT_POLICY,
        "line_plot": line_plot,
        "types": TYPES,
        "type_names": TYPE_NAMES,
    }
    return environment
