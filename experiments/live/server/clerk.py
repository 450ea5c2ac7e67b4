"""The one thread in each server process that does the database work of live play.

It takes all that has arrived since its last turn and commits it together, so the busier the
server, the less each offer costs. It holds nothing that the database could not tell it again.
"""

import contextlib
import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from django import db

from experiments.live.play import news
from experiments.live.play.deadlines import extend_after_outage, overdue_games
from experiments.live.play.news import News
from experiments.live.play.periods import Refusal, Submission, take_turn
from experiments.live.play.rounds import follow_up_all
from experiments.live.server.agents import Agents
from experiments.live.server.audience import Audience, Watcher
from experiments.live.server.frames import answer_frame
from experiments.live.server.presence import Presence
from experiments.live.server.warmth import Warmth
from market.protocol import PlainOffer

logger = logging.getLogger(__name__)

#: How often deadlines are looked at.
SWEEP_SECONDS = 0.25
#: How often every page is compared with the database, in case news was lost.
REVIEW_SECONDS = 1.0
#: With more people than this, turns are spaced out, so that each commit carries several offers.
CROWD, GATHER_SECONDS = 100, 0.025
#: A longer gap between turns means that the machine slept or the database hung.
STALL_SECONDS = 10.0
_COMPLAINT_SECONDS = 30.0

UNSAVED = Refusal(
    "unsaved",
    "The server could not save your offer: its disk may be full, or its database away. "
    "Tell your instructor. This page keeps trying.",
)
NOT_SEATED = Refusal("closed", "That game is not the one you are playing.")


class Bid(NamedTuple):
    watcher: Watcher
    game: int
    period: int
    offer: PlainOffer


class Clerk:
    def __init__(self) -> None:
        self._inbox: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._audience = Audience()
        self._warmth = Warmth()
        self._presence = Presence()
        self._agents = Agents(self._presence, self._inbox.put)
        self._bids: list[Bid] = []
        self._news = News()
        self._due: set[int] = set()
        self._next_sweep = self._next_review = self._next_complaint = 0.0
        self._last_turn = time.time()
        # Starting up is the end of an outage too.
        self._after_outage = True
        self._running = True
        self._thread = threading.Thread(target=self._run, name="live-clerk", daemon=True)

    # These may be called from any thread.

    def start(self) -> None:
        news.listeners.append(self.hear)
        self._thread.start()

    def stop(self) -> None:
        news.listeners.remove(self.hear)
        self._running = False
        self._thread.join()

    def want_snapshot(self, watcher: Watcher) -> None:
        self._inbox.put(lambda: self._audience.owe_snapshot(watcher))

    def leave(self, watcher: Watcher) -> None:
        self._inbox.put(lambda: self._audience.leave(watcher))

    def submit(self, bid: Bid) -> None:
        self._inbox.put(lambda: self._bids.append(bid))

    def hear(self, heard: News) -> None:
        if threading.current_thread() is self._thread:
            self._news.add(heard)
        else:
            self._inbox.put(lambda: self._news.add(heard))

    # The rest runs in the clerk's thread.

    def _run(self) -> None:
        with self._guarded():
            self._warmth.start()
        while self._running:
            with self._guarded():
                self._read_inbox()
                self._turn()
        self._agents.close()
        db.connection.close()

    def _read_inbox(self) -> None:
        has_work = self._due and not self._after_outage
        wait = 0 if has_work else max(0, self._next_sweep - time.monotonic())
        with contextlib.suppress(queue.Empty):
            self._inbox.get(timeout=wait)()
        if len(self._audience.participants) > CROWD:
            time.sleep(min(GATHER_SECONDS, max(0, self._last_turn + GATHER_SECONDS - time.time())))
        for _ in range(self._inbox.qsize()):
            self._inbox.get_nowait()()

    def _turn(self) -> None:
        """Each step fails by itself: with a full disk, pages can still be read."""
        now = time.monotonic()
        sweep, review = now >= self._next_sweep, now >= self._next_review
        self._next_sweep = now + SWEEP_SECONDS if sweep else self._next_sweep
        self._next_review = now + REVIEW_SECONDS if review else self._next_review
        self._after_outage |= time.time() - self._last_turn > STALL_SECONDS
        self._last_turn = time.time()

        self._play(sweep)
        heard, self._news = self._news, News()
        with self._guarded():
            self._audience.refresh(None if review else heard)
        self._audience.flush()
        with self._guarded():
            self._agents.tend(None if review else heard)
        if review:
            with self._guarded():
                self._warmth.prepare(self._audience.session_keys)
                self._presence.record(self._audience.participants)

    def _play(self, sweep: bool) -> None:
        bids, submissions = self._take_bids()
        answers = None
        needs_follow_up = sweep
        with self._guarded():
            if self._after_outage and (sweep or submissions):
                extend_after_outage()
                self._after_outage = False
            due, self._due = self._due | (overdue_games() if sweep else set()), set()
            submissions += self._agents.take_answers()
            if not self._after_outage and (submissions or due):
                turn = take_turn(submissions, due)
                answers, self._due = turn.answers, turn.due
                needs_follow_up |= turn.needs_follow_up
        for at, bid in enumerate(bids):
            answer = answers[at] if answers else UNSAVED
            tabs = [bid.watcher] if isinstance(answer, Refusal) else self._tabs_in_game(bid)
            for tab in tabs:
                self._audience.send(tab, answer_frame(bid.game, bid.period, answer))
        if needs_follow_up:
            with self._guarded():
                follow_up_all()

    def _take_bids(self) -> tuple[list[Bid], list[Submission]]:
        """The seat is the one that the socket was admitted to, whatever the message says."""
        if any(bid.watcher.place is None for bid in self._bids):
            # An offer can arrive on a new socket before its snapshot has left.
            with self._guarded():
                self._audience.refresh(News())
        bids, submissions = [], []
        for bid in self._bids:
            place = bid.watcher.place
            if place and place.game == bid.game:
                bids.append(bid)
                submissions.append(Submission(place.game, place.seat, bid.period, bid.offer))
            else:
                refusal = NOT_SEATED if place else UNSAVED
                self._audience.send(bid.watcher, answer_frame(bid.game, bid.period, refusal))
        self._bids = []
        return bids, submissions

    def _tabs_in_game(self, bid: Bid) -> list[Watcher]:
        tabs = self._audience.tabs_of(bid.watcher)
        return [tab for tab in tabs if tab.place and tab.place.game == bid.game]

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            is_outage = isinstance(error, db.Error)
            if time.monotonic() >= self._next_complaint:
                self._next_complaint = time.monotonic() + _COMPLAINT_SECONDS
                if is_outage:
                    logger.error("Live play waits for the database, which says: %s", error)
                else:
                    logger.exception("A step of live play failed")
            if is_outage:
                self._after_outage = True
                with contextlib.suppress(db.Error):
                    db.connection.close()
