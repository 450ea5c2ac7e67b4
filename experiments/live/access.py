"""Who may see a session: its course's instructors, and each participant their own seat."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from experiments.accounts.models import User
from experiments.courses.access import courses_of
from experiments.live.models import Participant, Session

SEAT_COOKIE = "gridbid_seat"
_COOKIE_AGE = timedelta(days=30)


def sessions_of(user: User | AnonymousUser) -> QuerySet[Session]:
    return Session.objects.filter(course__in=courses_of(user)).defer("plan_data")


def session_or_404(user: User | AnonymousUser, pk: int) -> Session:
    """Another instructor's session looks like one that does not exist."""
    return get_object_or_404(sessions_of(user), pk=pk)


def find_participant(key: str, token: str) -> Participant | None:
    if not (token.isascii() and token.isprintable()):
        return None
    found = Participant.objects.filter(session__key=key, token=token)
    return found.select_related("session").defer("session__plan_data").first()


def participant_or_404(request: HttpRequest, key: str) -> Participant:
    """The visitor, on a page under the session's `play_url`."""
    if participant := find_participant(key, request.COOKIES.get(SEAT_COOKIE, "")):
        return participant
    raise Http404


def admit(participant: Participant) -> HttpResponse:
    """Send the browser to its seat. The cookie's path lets it hold one in each session."""
    response = redirect(participant.session.play_url)
    response.set_cookie(
        SEAT_COOKIE,
        participant.token,
        max_age=_COOKIE_AGE,
        path=participant.session.play_url,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
