"""An instructor's pages for a session: the monitor, one participant, and the projector."""

from typing import Any

import segno
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from experiments.live import hooks
from experiments.live.access import session_or_404
from experiments.live.forms import StandInForm
from experiments.live.models import Game, Host, Session, market_of
from experiments.live.views.board import read_board
from experiments.live.views.trend import price_trend
from experiments.submissions.library import usable_agents
from experiments.web.links import public_url


@require_safe
@login_required
@never_cache
def monitor(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    if "shown" in request.GET:
        return _reload_if_stale(request, session) or board(request, session)
    context = {
        "session": session,
        "board": read_board(session),
        "links": hooks.links(hooks.monitor_links, session),
    }
    return render(request, "live/monitor.html", context | _invitation(request, session))


def board(request: HttpRequest, session: Session) -> HttpResponse:
    return render(request, "live/_board.html", {"session": session, "board": read_board(session)})


@require_safe
@login_required
@never_cache
def projector(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    shown = read_board(session)
    trend = price_trend([market.game for market in shown.markets])
    context = {"session": session, "board": shown, "trend": trend}
    if "shown" in request.GET:
        stale = _reload_if_stale(request, session)
        return stale or render(request, "live/_projection.html", context)
    return render(request, "live/projector.html", context | _invitation(request, session))


@require_safe
@login_required
@never_cache
def participant(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    person = get_object_or_404(session.participants, number=number)
    seats = list(person.seats.select_related("game", "agent__agent").order_by("game__round"))
    link = public_url(request, person.personal_url)
    context = {
        "session": session,
        "person": person,
        "online": person.host in Host.alive(),
        "seats": seats,
        "next_seat": next((s for s in seats if s.game.status != Game.Status.FINISHED), None),
        "stand_ins": stand_in_form(session),
        "link": link,
        "qr_code": _qr_code(link),
    }
    return render(request, "live/participant.html", context)


def stand_in_form(session: Session, data: Any = None) -> StandInForm:
    markets = (market_of(session.key, index) for index in range(len(session.plan.treatments)))
    builtin = dict.fromkeys(name for market in markets for name in market.strategies)
    return StandInForm(data, builtin, usable_agents(session.course) if session.course else ())


def _reload_if_stale(request: HttpRequest, session: Session) -> HttpResponse | None:
    """A poll names the status that its page was made for."""
    return None if request.GET["shown"] == session.status else HttpResponseClientRefresh()


def _invitation(request: HttpRequest, session: Session) -> dict[str, Any]:
    link = public_url(request, session.play_url)
    return {
        "link": link,
        "qr_code": _qr_code(link),
        "site": public_url(request, reverse("home")).split("://", 1)[1].rstrip("/"),
    }


def _qr_code(link: str) -> str:
    return segno.make_qr(link, error="m").svg_data_uri(border=2, omitsize=True, light="#fff")
