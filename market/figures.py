"""Matplotlib figures in Gridbid's style, as SVG."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Told apart under the common kinds of colour blindness. Vary dashes or markers too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#53616f")
MARKERS = ("o", "s", "^", "D", "v", "P")
MUTED = "#53616f"

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "gridbid",
    # Users' names and dollar signs are text, not formulas.
    "text.parse_math": False,
    "font.size": 10,
    "text.color": "#17232f",
    "axes.prop_cycle": f"cycler(color={[colour[1:] for colour in COLOURS]})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#7d8b98",
    "axes.labelcolor": MUTED,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "grid.color": "#e6ebef",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
}

# Matplotlib's settings are global.
_lock = threading.Lock()


def svg_figure(
    draw: Callable[["Figure"], object], description: str, width: float = 5.2, height: float = 3.8
) -> str:
    """An `<svg>` element for a page. Screen readers get `description`. Sizes are inches."""
    import matplotlib
    from matplotlib.figure import Figure

    with _lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(figure)
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(buffer := io.StringIO(), format="svg", metadata=blank, transparent=True)
    svg = buffer.getvalue()
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    # Its one style rule selects `*`, which would reach the whole page.
    body = re.sub(r"<style.*?</style>", "", body, count=1, flags=re.DOTALL)
    return (
        f'<svg class="figure" role="img" aria-label="{escape(description)}" '
        f'viewBox="0 0 {width * 72:g} {height * 72:g}" stroke-linejoin="round">{body}'
    )
