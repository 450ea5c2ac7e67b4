"""What the tables share: the session's games, and how much they may say of who played."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from experiments.live.models import Game, Session, market_of
from experiments.research.people import Person, people_of
from experiments.setup.designs import guide_to
from experiments.setup.designs.general import Guide

Record = dict[str, Any]

GAME_COLUMNS = {
    "round": "The round, from 1. Each person plays one game a round",
    "market": "The market within the round, from 1",
    "treatment": "The treatment's name",
    "practice": "1 if the game was for practice, and its earnings do not count",
}


class Table(NamedTuple):
    #: Names, with their meanings.
    columns: Mapping[str, str]
    #: Read lazily. A record may lack a column, or hold more than the columns let out.
    records: Iterable[Record]

    def rows(self) -> Iterator[list[Any]]:
        """The header, then each record."""
        yield list(self.columns)
        for record in self.records:
            yield [record.get(column) for column in self.columns]


class Source:
    """Without `names`, nothing that points at a person is let out.

    That is names, numbers in order of joining, clock times, and uploaded agents' names and faults.
    """

    def __init__(self, session: Session, names: bool) -> None:
        self.session, self.names = session, names

    @cached_property
    def games(self) -> list[Game]:
        return list(self.session.games.all())

    @cached_property
    def guides(self) -> list[Guide]:
        """One for each treatment."""
        indexes = range(len(self.session.plan.treatments))
        return [guide_to(market_of(self.session.key, index)) for index in indexes]

    @cached_property
    def people(self) -> dict[int | None, Person]:
        everyone = people_of(self.session)
        if not self.names:
            everyone = [each for each in everyone if each.participant.ready_at]
            everyone.sort(key=lambda each: each.pseudonym)
        return {each.participant.pk: each for each in everyone}

    def private(self, **columns: str) -> dict[str, str]:
        return columns if self.names else {}

    @property
    def person_columns(self) -> dict[str, str]:
        return {"participant": "The person's pseudonym"} | self.private(
            number="The person's number, in order of joining",
            name="The person's name; blank once erased",
        )

    def person(self, participant: int | None) -> Record:
        if (person := self.people.get(participant)) is None:
            return {}
        known = person.participant
        return {"participant": person.pseudonym, "number": known.number, "name": known.name}

    def game(self, game: Game) -> Record:
        return {
            "round": game.round,
            "market": game.number,
            "treatment": game.treatment.name,
            "practice": int(game.practice),
        }

    def elapsed(self, moment: datetime) -> float | None:
        return seconds_between(self.session.started_at, moment)


def seconds_between(start: datetime | None, end: datetime) -> float | None:
    return None if start is None else round((end - start).total_seconds(), 3)


def add_columns(
    columns: dict[str, str], groups: Iterable[Mapping[str, str]], prefix: str
) -> dict[str, str]:
    """Add a design's columns, with `prefix` where a name is taken. Gives each one's heading."""
    meanings = {name: meaning for group in groups for name, meaning in group.items()}
    headings = {name: prefix + name if name in columns else name for name in meanings}
    columns.update({headings[name]: meaning for name, meaning in meanings.items()})
    return headings


def renamed(headings: Mapping[str, str], cells: Mapping[str, Any] | None) -> Record:
    return {headings[name]: cells[name] for name in cells or () if cells and name in headings}
