"""The sockets of one process, and what each has been told."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from experiments.live.access import find_participant
from experiments.live.play.news import News
from experiments.live.play.sql import to_json
from experiments.live.server.frames import Frame, Place, frames_for, read_places

#: A close code after which the page does not reconnect.
SEAT_GONE = 4403
MAX_SOCKETS_A_PERSON = 8


@dataclass(eq=False)
class Watcher:
    """One socket. The event loop empties `outbox`; all else belongs to the clerk's thread."""

    key: str
    token: str
    loop: asyncio.AbstractEventLoop
    #: Texts to send, or a code to close with.
    outbox: asyncio.Queue[str | int] = field(default_factory=asyncio.Queue)
    participant: int | None = None
    #: What the page shows.
    place: Place | None = None
    updates: int = 0


class Audience:
    def __init__(self) -> None:
        self._by_participant: dict[int, list[Watcher]] = {}
        #: Sockets that are owed a snapshot.
        self._owed: set[Watcher] = set()
        self._outgoing: list[tuple[Watcher, str | int]] = []

    @property
    def participants(self) -> Collection[int]:
        return self._by_participant.keys()

    @property
    def session_keys(self) -> set[str]:
        return {tabs[0].key for tabs in self._by_participant.values()}

    def owe_snapshot(self, watcher: Watcher) -> None:
        self._owed.add(watcher)

    def leave(self, watcher: Watcher) -> None:
        self._owed.discard(watcher)
        watcher.place = None
        if watcher.participant is not None:
            self._by_participant[watcher.participant].remove(watcher)
            if not self._by_participant[watcher.participant]:
                del self._by_participant[watcher.participant]
            watcher.participant = None

    def tabs_of(self, watcher: Watcher) -> list[Watcher]:
        return self._by_participant.get(watcher.participant or 0, [])

    def send(self, watcher: Watcher, frame: Frame) -> None:
        self._outgoing.append((watcher, to_json(frame)))

    def refresh(self, news: News | None) -> None:
        """Bring up to date the pages that `news` concerns or, given None, all of them."""
        for watcher in [each for each in self._owed if each.participant is None]:
            self._admit(watcher)
        watchers = self._owed | set(self._concerned(news))
        if not watchers:
            return
        places = read_places({watcher.participant or 0 for watcher in watchers})
        moves: dict[Watcher, tuple[Place | None, Place]] = {}
        for watcher in watchers:
            place = places.get(watcher.participant or 0)
            if place is None or place.token != watcher.token:
                self._turn_away(watcher)
            elif watcher in self._owed:
                moves[watcher] = None, place
            elif place != watcher.place:
                moves[watcher] = watcher.place, place
        for watcher, frame in zip(moves, frames_for(moves.values()), strict=True):
            watcher.place = moves[watcher][1]
            watcher.updates += 1
            self.send(watcher, frame | {"number": watcher.updates})
        self._owed.clear()

    def flush(self) -> None:
        """Hand everything to the event loop at once, since waking it is the dear part."""
        by_loop = defaultdict(list)
        for watcher, message in self._outgoing:
            by_loop[watcher.loop].append((watcher, message))
        self._outgoing = []
        for loop, messages in by_loop.items():
            if not loop.is_closed():
                loop.call_soon_threadsafe(_deliver, messages)

    def _concerned(self, news: News | None) -> Iterable[Watcher]:
        everyone = (watcher for tabs in self._by_participant.values() for watcher in tabs)
        if news is None:
            return everyone
        if not news:
            return ()
        return (
            watcher
            for watcher in everyone
            if (place := watcher.place)
            and (place.game in news.games or place.session in news.sessions)
        )

    def _admit(self, watcher: Watcher) -> None:
        participant = find_participant(watcher.key, watcher.token)
        if participant is None:
            return self._turn_away(watcher)
        watcher.participant = participant.pk
        tabs = self._by_participant.setdefault(participant.pk, [])
        tabs.append(watcher)
        if len(tabs) > MAX_SOCKETS_A_PERSON:
            self._turn_away(tabs[0])
        return None

    def _turn_away(self, watcher: Watcher) -> None:
        self.leave(watcher)
        self._outgoing.append((watcher, SEAT_GONE))


def _deliver(messages: Iterable[tuple[Watcher, str | int]]) -> None:
    for watcher, message in messages:
        watcher.outbox.put_nowait(message)
