"""Where the templates and examples are, in a checkout or in an installed wheel."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_IN_WHEEL = _ROOT / "gridbid" / "shipped"
_HOME = _IN_WHEEL if _IN_WHEEL.is_dir() else _ROOT

TEMPLATES = _HOME / "templates"
EXAMPLES = _HOME / "examples"
