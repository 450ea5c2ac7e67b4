"""People's labels: for the instructor, and each person's own."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from experiments.debrief import label_charts, labelling
from experiments.debrief.models import Label, Labelling
from experiments.live.access import participant_or_404, session_or_404
from experiments.live.models import Session


def progress_of(session: Session) -> dict[str, Any]:
    """For `debrief/_labelling.html`."""
    last = Labelling.objects.filter(session=session).select_related("job").first()
    ready = len(labelling.finished_games(session)) if session.plan.seats_people else 0
    return {
        "labelling": last,
        "can_label": ready and (last is None or last.job.is_stopped or ready > last.games),
        "same_type": label_charts.same_type_chart(last),
    }


@require_POST
@login_required
def start(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    if labelling.finished_games(session):
        labelling.request_labels(session)
    else:
        messages.error(request, "No game that can be labelled has finished yet.")
    return redirect(reverse("debrief:debrief", args=[pk], fragment="labels"))


@require_safe
@login_required
@never_cache
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Labelling, session=session_or_404(request.user, pk)).job
    if not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "jobs/_progress.html", {"job": job})


@require_safe
@login_required
@never_cache
def everyone(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    found = Label.objects.filter(participant__session=session).select_related("participant")
    labels = list(found.order_by("participant__number"))
    played = {game["name"] for label in labels for game in label.games}
    columns = [
        name for name in dict.fromkeys(t.name for t in session.plan.treatments) if name in played
    ]
    context = {
        "session": session,
        "columns": columns,
        "rows": [
            (label, [[game for game in label.games if game["name"] == name] for name in columns])
            for label in labels
        ],
        "unlabelled": session.participants.filter(label=None).exclude(current_seat=None),
    }
    return render(request, "debrief/labels.html", context)


@require_safe
@login_required
@never_cache
def person(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    label = get_object_or_404(Label, participant__session=session, participant__number=number)
    return render(request, "debrief/person.html", _detail(session, label, with_rivals=True))


@require_safe
@never_cache
def own(request: HttpRequest, key: str) -> HttpResponse:
    """Not before the session is over, since it tells what would have paid."""
    participant = participant_or_404(request, key)
    label = get_object_or_404(
        Label, participant=participant, participant__session__status=Session.Status.FINISHED
    )
    context = _detail(participant.session, label, with_rivals=False)
    return render(request, "debrief/own_label.html", context)


def _detail(session: Session, label: Label, *, with_rivals: bool) -> dict[str, Any]:
    return {
        "session": session,
        "label": label,
        "with_rivals": with_rivals,
        "meaning": label_charts.MEANINGS[label.verdict["label"]],
        "games": [
            (game, label_charts.line_charts(game if with_rivals else game | {"rivals": []}))
            for game in label.games
        ],
    }
