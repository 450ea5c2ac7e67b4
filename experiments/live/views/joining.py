"""The ways in: a code, a personal link and the practice game."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from experiments.live.access import admit
from experiments.live.forms import CodeForm, NameForm
from experiments.live.models import Participant, Session
from experiments.live.play.practice import NoRoomError, start_practice
from experiments.live.play.sessions import add_participant
from experiments.web.limits import Limit, client_address
from market.errors import InputError

# A whole lecture hall can share one address.
WRONG_CODES = Limit("wrong-codes", times=100, seconds=60)
PRACTICE_GAMES = Limit("practice-games", times=300, seconds=600)


@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    form = CodeForm(request.POST or (request.GET if "code" in request.GET else None))
    status = 200
    if form.is_valid():
        address = client_address(request)
        sessions = Session.objects.filter(code=form.cleaned_data["code"]).exclude(course=None)
        if WRONG_CODES.reached(address):
            status = 429
            form.add_error("code", "Too many wrong codes. Wait a minute, or scan the QR code.")
        elif session := sessions.only("key").first():
            return redirect(session.play_url)
        else:
            WRONG_CODES.count(address)
            form.add_error("code", "No session has this code. Check it and try again.")
    return render(request, "live/join.html", {"form": form}, status=status)


def ask_name(request: HttpRequest, session: Session) -> HttpResponse:
    """What a session's address shows to someone who has no seat in it."""
    if not session.plan.join_by_code:
        return refuse(request, session.title, "Only a personal link opens this session.", 403)
    if session.status == Session.Status.FINISHED:
        return refuse(request, session.title, "This session has finished.", 410)
    form = NameForm(request.POST or None)
    if form.is_valid():
        try:
            return admit(add_participant(session, form.cleaned_data["name"], form.token(session)))
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "live/name.html", {"form": form, "session": session})


@require_safe
@never_cache
def personal(request: HttpRequest, token: str) -> HttpResponse:
    return admit(get_object_or_404(Participant, token=token))


@require_POST
def practice(request: HttpRequest) -> HttpResponse:
    address = client_address(request)
    try:
        if PRACTICE_GAMES.reached(address):
            raise NoRoomError("Too many practice games were started from here. Try again shortly.")
        PRACTICE_GAMES.count(address)
        design, role = request.POST.get("market", "blocks"), request.POST.get("role", "")
        return admit(start_practice(design, role))
    except (NoRoomError, InputError) as error:
        status = 429 if isinstance(error, NoRoomError) else 400
        return refuse(request, "Practice game", str(error), status)


def refuse(request: HttpRequest, title: str, reason: str, status: int) -> HttpResponse:
    return render(request, "live/refused.html", {"title": title, "reason": reason}, status=status)
