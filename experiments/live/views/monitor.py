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
from experiments.submissions.library import usable_agents
from experiments.web.links import public_url


@require_safe
@login_required
@never_cache
def monitor(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    if _is_poll(request):
        return _poll(request, session, "live/_board.html")
    context = _page(request, session) | {"links": hooks.links(hooks.monitor_links, session)}
    return render(request, "live/monitor.html", context)


@require_safe
@login_required
@never_cache
def projector(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    if _is_poll(request):
        return _poll(request, session, "live/_projection.html")
    return render(request, "live/projector.html", _page(request, session))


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


def _is_poll(request: HttpRequest) -> bool:
    return "shown" in request.GET


def _poll(request: HttpRequest, session: Session, template: str) -> HttpResponse:
    if request.GET["shown"] != session.status:
        return HttpResponseClientRefresh()
    return render(request, template, {"session": session, "board": read_board(session)})


def _page(request: HttpRequest, session: Session) -> dict[str, Any]:
    link = public_url(request, session.play_url)
    return {
        "session": session,
        "board": read_board(session),
        "link": link,
        "qr_code": _qr_code(link),
        "site": public_url(request, reverse("home")).split("://", 1)[1].rstrip("/"),
    }


def _qr_code(link: str) -> str:
    return segno.make_qr(link, error="m").svg_data_uri(border=2, omitsize=True, light="#fff")
