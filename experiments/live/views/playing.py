"""A participant's pages. The bidding page is only a frame: its data comes over the socket."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from experiments.live import hooks
from experiments.live.access import SEAT_COOKIE, find_participant, participant_or_404
from experiments.live.forms import StandInForm
from experiments.live.models import Game, Participant, Session
from experiments.live.play import controls
from experiments.live.play.sessions import mark_ready
from experiments.live.views.joining import ask_name
from experiments.submissions.library import own_agents


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def play(request: HttpRequest, key: str) -> HttpResponse:
    participant = find_participant(key, request.COOKIES.get(SEAT_COOKIE, ""))
    if participant is None:
        return ask_name(request, get_object_or_404(Session.objects.defer("plan_data"), key=key))
    session = participant.session
    if request.method == "POST":
        return redirect(session.play_url)
    if participant.ready_at is None:
        if step := hooks.next_step(hooks.before_lobby, participant):
            return redirect(step)
        mark_ready(participant)
    design = _design(participant)
    context = {
        "participant": participant,
        "session": session,
        "design": design,
        "facts": [f"live/designs/{design}_facts.html", "live/designs/_facts.html"],
        "links": hooks.links(hooks.participant_links, participant),
        "own_agents": _own_agents(request, session),
    }
    return render(request, "live/play.html", context)


@require_safe
@never_cache
def done(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    if not has_finished(participant):
        return redirect(participant.session.play_url)
    if step := hooks.next_step(hooks.after_last_period, participant):
        return redirect(step)
    seats = list(participant.seats.select_related("game").order_by("game__round"))
    context = {
        "session": participant.session,
        "seats": seats,
        "role": seats[0].game.market.roles[seats[0].position] if seats else "",
        "design": _design(participant),
        "total": sum(seat.earnings for seat in seats if not seat.game.practice),
        "links": hooks.links(hooks.participant_links, participant),
    }
    return render(request, "live/done.html", context)


@require_POST
def hand_to_own_agent(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    session = participant.session
    form = _own_agents(request, session)
    if form and form.is_valid():
        controls.hand_over(session, [participant.pk], *form.chosen())
    else:
        messages.error(request, "That agent cannot play your seat in this session.")
    return redirect(session.play_url)


@require_POST
def take_back(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    controls.hand_back(participant.session, [participant.pk])
    return redirect(participant.session.play_url)


def has_finished(participant: Participant) -> bool:
    """Whether all their games are over. Other markets may still be playing."""
    if participant.session.status == Session.Status.FINISHED:
        return True
    return set(participant.seats.values_list("game__status", flat=True)) == {Game.Status.FINISHED}


def _design(participant: Participant) -> str:
    plan = participant.session.plan
    seat = participant.current_seat
    index = seat.game.treatment_index if seat else plan.rounds[0].treatments[0]
    return str(plan.treatments[index].rules["market"])


def _own_agents(request: HttpRequest, session: Session) -> StandInForm | None:
    if not session.plan.own_agents or session.course is None:
        return None
    return StandInForm(request.POST or None, (), own_agents(request, session.course))
