"""The figures of people's labels."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from classifier.scenarios import TYPES
from experiments.debrief.charts import Chart, Series
from experiments.debrief.models import Label, Labelling
from experiments.live.models import Session

NO_FIT = "None fits"
MEANINGS = {
    "MC": "Offers every block at cost",
    "WS": "Weak speculator: asks a high price for the block after its fair share",
    "SS": "Strong speculator: asks it for the block that holds its fair share",
    "SS2": "Asks it one block earlier still",
    "SS3": "Asks it for every block up to its fair share",
    NO_FIT: "Far from all five",
}


def tally(session: Session) -> list[tuple[str, str, int]]:
    """Each label, its meaning and how many have it; nothing if nobody is labelled."""
    verdicts = Label.objects.filter(participant__session=session).values_list("verdict", flat=True)
    counts = Counter(each["label"] if each["fits"] else NO_FIT for each in verdicts)
    return [(name, MEANINGS[name], counts[name]) for name in (*TYPES, NO_FIT) if counts]


def same_type_chart(labelling: Labelling | None) -> Chart | None:
    """The paper's Figure 4."""
    if labelling is None or not labelling.pairs:
        return None
    ends = _ends([amount for pair in labelling.pairs for amount in pair])
    series = [
        Series("A person in one game", labelling.pairs, dots=True),
        Series("Equal earnings", [(end, end) for end in ends]),
    ]
    x_label = "The standardized agent of the same type, $ a period"
    return Chart("People against their type", x_label, "The person, $ a period", series)


def line_charts(game: dict[str, Any]) -> list[Chart]:
    """Twin lines, which give the label, and the paper's earnings lines of the rivals."""
    ends = _ends([own for own, _ in game["points"]])
    subject = Series("The person (y = x)", [(end, end) for end in ends])
    return [
        Chart(
            title,
            "The person's earnings, $",
            y_label,
            [subject]
            + [
                Series(line["name"], [(x, line["intercept"] + line["slope"] * x) for x in ends])
                for line in {line["name"]: line for line in game[kind]}.values()
            ],
        )
        for kind, title, y_label in (
            ("twins", "Twin lines", "Each type in the same seat, $"),
            ("rivals", "Earnings lines", "The rivals, $"),
        )
        if game[kind]
    ]


def _ends(values: Sequence[float]) -> tuple[float, float]:
    """A little apart, so that there is a line even where earnings never varied."""
    return min(values) - 50, max(values) + 50
