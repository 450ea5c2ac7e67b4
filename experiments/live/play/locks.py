"""Row locks, always a session before its games and games by id, so that none can deadlock.

SQLite ignores them, since its IMMEDIATE transactions already run one at a time.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction

from experiments.live.models import Game, Session
from experiments.live.play.news import News, publish


@contextmanager
def changing(session_id: int) -> Iterator[Session]:
    """A transaction on the session as it now is, after which its players are told."""
    with transaction.atomic():
        yield lock_session(session_id)
        publish(News(sessions={session_id}))


def lock_session(session_id: int) -> Session:
    return Session.objects.select_for_update(no_key=True).defer("plan_data").get(pk=session_id)


def lock_games(ids: Collection[int]) -> list[Game]:
    games = Game.objects.select_for_update(of=["self"], no_key=True).select_related("session")
    return list(games.defer("session__plan_data").filter(pk__in=ids).order_by("pk"))


def lock_unfinished(session: Session) -> list[Game]:
    games = session.games.select_for_update(no_key=True).exclude(status=Game.Status.FINISHED)
    return list(games.order_by("pk"))
