"""Where other apps add to a session. Each appends to these lists in its `AppConfig.ready`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from experiments.courses.models import Course
from experiments.live.models import Participant, Session

Subject = TypeVar("Subject")


class Link(NamedTuple):
    label: str
    url: str


#: Gives the address of a page that the participant has yet to pass, or None.
Step = Callable[[Participant], str | None]

#: A page that is done redirects to `session.play_url`.
before_lobby: list[Step] = []
#: A page that is done redirects to the route `live:done`.
after_last_period: list[Step] = []

#: Above a course's list of sessions.
course_links: list[Callable[[Course], Iterable[Link]]] = []
monitor_links: list[Callable[[Session], Iterable[Link]]] = []
#: On the bidding page and the closing page.
participant_links: list[Callable[[Participant], Iterable[Link]]] = []


def next_step(steps: Iterable[Step], participant: Participant) -> str | None:
    return next(filter(None, (step(participant) for step in steps)), None)


def links(sources: Iterable[Callable[[Subject], Iterable[Link]]], subject: Subject) -> list[Link]:
    return [link for source in sources for link in source(subject)]
