"""A session as tidy tables, with a codebook. They can be had at any time, finished or not."""

from collections.abc import Iterator

from experiments.debrief.exports import people, play
from experiments.debrief.exports.source import Source, Table
from experiments.live.models import Session

#: What a row of each table is.
TABLES = {
    "offers": "One seat in one period: its offer, when it came, and what came of it",
    "steps": "One step that an offer adds to the supply curve",
    "periods": "One market in one period",
    "seats": "One seat in one game",
    "participants": "One person, with their quiz and payment",
    "survey": "One answer in the exit survey",
    "labels": "One label of a person: overall, for a game, or for a stretch of periods",
    "rules": "One setting of the session or of a treatment",
    "codebook": "One column of these tables, and its meaning",
}


def table(session: Session, name: str, *, names: bool) -> Table:
    """Without `names` it is pseudonymous: see `Source`."""
    return _table(Source(session, names), name)


def _table(source: Source, name: str) -> Table:
    return {
        "offers": play.offers,
        "steps": play.steps,
        "periods": play.periods,
        "seats": play.seats,
        "participants": people.participants,
        "survey": people.survey,
        "labels": people.labels,
        "rules": play.rules,
        "codebook": _codebook,
    }[name](source)


def _codebook(source: Source) -> Table:
    def records() -> Iterator[dict[str, str]]:
        for name in TABLES:
            for column, meaning in _table(source, name).columns.items():
                yield {"table": name, "column": column, "meaning": meaning}

    columns = {"table": "A table", "column": "A column of it", "meaning": "What the column holds"}
    return Table(columns, records())
