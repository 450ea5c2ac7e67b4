"""Ready-made sessions. Each is a set of answers to the form, so all of it can be changed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from classifier.scenarios import SCENARIOS, mix_name
from market.designs import DESIGNS


class Preset(NamedTuple):
    title: str
    #: Blank for a design under its usual rules, which is no lesson.
    summary: str
    answers: dict[str, Any]
    design: str = "blocks"

    @property
    def data(self) -> dict[str, Any]:
        return {"title": self.title, "instructions": True, "scale_load": True} | self.answers


def _against(index: int, name: str, rivals: Sequence[str], people: int = 1) -> dict[str, str]:
    seats = enumerate(rivals, people + 1)
    return {f"t{index}-name": name} | {f"t{index}-seat{n}": f"builtin:{a}" for n, a in seats}


_LESSONS = {
    "first-lesson": Preset(
        "A first lesson",
        "Groups of six play 20 periods of a uniform-price auction.",
        {"rules-periods": 20},
    ),
    "pricing": Preset(
        "Uniform against pay-as-bid",
        "Each group plays under both pricing rules, on the same load.",
        {
            "rules-periods": 15,
            "arrangement": "sequence",
            "same_load": "session",
            "varied": ["pricing"],
            "t0-name": "Uniform price",
            "t0-rules-pricing": "last-accepted",
            "t1-name": "Pay as bid",
            "t1-rules-pricing": "pay-as-bid",
        },
    ),
    "agents": Preset(
        "People against agents",
        "Three people share each market with three standardized agents.",
        {"rules-periods": 30} | _against(0, "Main", ("MC", "WS", "SS"), people=3),
    ),
    "paper": Preset(
        "The paper's protocol",
        "Each student plays the six scenarios alone, in counterbalanced order, and gets a label.",
        {"rules-periods": 30, "arrangement": "counterbalanced", "same_load": "session"}
        | {"quiz": True}
        | {
            key: value
            for index, rivals in enumerate(SCENARIOS)
            for key, value in _against(index, mix_name(rivals), rivals).items()
        },
    ),
}


def presets() -> dict[str, Preset]:
    """The lessons, and a plain start for each design that has none."""
    taught = {preset.design for preset in _LESSONS.values()}
    return _LESSONS | {
        name: Preset(design.title, "", {}, name)
        for name, design in DESIGNS.items()
        if name not in taught
    }
