"""Runs the uploaded agents of live games: each in the sandbox, waited for by a thread of its own.

One server process claims each seat. If it dies another takes over, and the agent gets its memory
back by playing through the seat's history.
"""

import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from django.db.models import Exists, OuterRef, Q

from experiments.live.models import Game, Host, Offer, Seat, observed
from experiments.live.play.news import News
from experiments.live.play.periods import Submission
from experiments.live.server.presence import Presence
from experiments.submissions.models import AgentVersion
from market.errors import GridbidError
from market.seat import AgentSeat, Move, Past

logger = logging.getLogger(__name__)

#: An agent that is not asked for this long gives up its process until it is asked again.
IDLE_SECONDS = 900

#: Has the clerk's thread call a function.
Post = Callable[[Callable[[], object]], None]


class _Runner:
    def __init__(self, seat: Seat) -> None:
        self.seat, self.game, self.agent = seat.pk, seat.game_id, seat.agent_id
        self.busy = False
        self.asked_at = time.monotonic()
        self._position, self._engine = seat.position, seat.game.engine
        self._code = AgentVersion.objects.select_related("agent").get(pk=self.agent or 0).code()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="live-agent")
        self._player: AgentSeat | None = None

    def ask(self, period: int, answer: Callable[[Submission], None]) -> None:
        played = self._player.played if self._player else 0
        offers = Offer.objects.filter(seat=self.seat, period__gt=played, period__lt=period)
        rows = offers.order_by("period").values_list("offer", "fault", "result")
        past = [Past(offer, bool(fault), result or {}) for offer, fault, result in rows]
        # Recalled here, so that the agent's thread never needs the database.
        observed(self._engine, period)
        self.busy, self.asked_at = True, time.monotonic()

        def think() -> None:
            offer, fault = self._move(period, past)
            answer(Submission(self.game, self.seat, period, offer, self.agent, fault or ""))

        self._thread.submit(think)

    def close(self) -> None:
        self._thread.submit(self._stop_player)
        self._thread.shutdown(wait=False)

    def _move(self, period: int, past: list[Past]) -> Move:
        try:
            self._player = self._player or AgentSeat(self._engine, self._position, self._code)
            return self._player.offer(period, past)
        except Exception as error:
            # The market waits for this seat, so it must get an offer whatever went wrong.
            if not isinstance(error, GridbidError):
                logger.exception("The agent in seat %s could not be run", self.seat)
            self._stop_player()
            cause = error if isinstance(error, GridbidError) else "see the server's log"
            default = self._engine.market.default_offer(self._position)
            return Move(default, f"the agent could not be run: {cause}")

    def _stop_player(self) -> None:
        player, self._player = self._player, None
        if player:
            player.close()


class Agents:
    """Used from the clerk's thread alone."""

    def __init__(self, presence: Presence, post: Post) -> None:
        self._presence, self._post = presence, post
        self._runners: dict[int, _Runner] = {}
        self._answers: list[tuple[_Runner, Submission]] = []

    def take_answers(self) -> list[Submission]:
        """An answer that then fails to be stored is asked for again, and comes back the same."""
        answers, self._answers = self._answers, []
        for runner, _ in answers:
            runner.busy = False
        return [submission for _, submission in answers]

    def tend(self, news: News | None) -> None:
        """Ask for the offers that are owed in the games of `news` or, given None, in all."""
        in_play = (Game.Status.OPEN, Game.Status.WAITING)
        seats = Seat.objects.all()
        if news is not None:
            games = news.games & {runner.game for runner in self._runners.values()}
            if not (games or news.sessions):
                return
            seats = seats.filter(Q(game__in=games) | Q(game__session__in=news.sessions))
        offered = Offer.objects.filter(seat=OuterRef("pk"), period=OuterRef("game__cleared") + 1)
        found = list(
            seats.filter(agent__isnull=False, game__status__in=in_play)
            .annotate(has_offered=Exists(offered))
            .select_related("game__session")
            .defer("game__session__plan_data")
        )
        mine = [seat for seat in found if self._claim(seat)]
        if news is None:
            self._release_all_but({seat.pk for seat in mine})
        for seat in mine:
            if seat.game.status == Game.Status.OPEN and not seat.has_offered:
                self._ask(seat)

    def close(self) -> None:
        self._release_all_but(set())

    def _claim(self, seat: Seat) -> bool:
        name = self._presence.name
        self._presence.beat()
        if seat.host == name:
            return True
        if seat.host and seat.host in Host.alive():
            return False
        return bool(Seat.objects.filter(pk=seat.pk, host=seat.host).update(host=name))

    def _ask(self, seat: Seat) -> None:
        runner = self._runners.get(seat.pk)
        if runner and runner.agent != seat.agent_id:
            self._runners.pop(seat.pk).close()
        if seat.pk not in self._runners:
            self._runners[seat.pk] = _Runner(seat)
        asked = self._runners[seat.pk]

        def answer(submission: Submission) -> None:
            self._post(lambda: self._answers.append((asked, submission)))

        if not asked.busy:
            asked.ask(seat.game.period, answer)

    def _release_all_but(self, kept: set[int]) -> None:
        for seat, runner in list(self._runners.items()):
            is_idle = not runner.busy and time.monotonic() - runner.asked_at > IDLE_SECONDS
            if seat not in kept or is_idle:
                self._runners.pop(seat).close()
