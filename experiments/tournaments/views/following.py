from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.jobs import queue
from experiments.tournaments import planning
from experiments.tournaments.access import tournament_or_404
from market.errors import GridbidError
from tournament.plan import DESCRIPTIONS, Method


@login_required
@require_safe
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk)
    if request.headers.get("HX-Request"):
        if tournament.job and tournament.job.is_active:
            return render(request, "tournaments/_progress.html", {"tournament": tournament})
        return HttpResponse(headers={"HX-Refresh": "true"})
    context = {
        "course": tournament.course,
        "assignment": tournament.assignment,
        "tournament": tournament,
        "description": DESCRIPTIONS[Method(tournament.method)],
        "entrants": planning.entrants_of(tournament),
        "newer": planning.newer_versions(tournament).items(),
        "has_authors": tournament.entrants.filter(version__agent__authors__isnull=False).exists(),
    }
    return render(request, "tournaments/detail.html", context)


@login_required
@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk)
    if tournament.job:
        queue.cancel(tournament.job)
    return redirect(tournament)


@login_required
@require_POST
def resume(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk)
    if tournament.job:
        queue.resume(tournament.job)
    return redirect(tournament)


@login_required
@require_POST
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk)
    ticked = request.POST.getlist("entrants")
    newer = planning.newer_versions(tournament)
    replacements = {entrant: newer[entrant] for entrant in newer if str(entrant.pk) in ticked}
    if not replacements:
        messages.error(request, "Choose at least one agent to replace.")
        return redirect(tournament)
    try:
        return redirect(planning.start_with(tournament, replacements))
    except GridbidError as error:
        messages.error(request, str(error))
        return redirect(tournament)


@login_required
@require_POST
def publish(request: HttpRequest, pk: int, published: bool) -> HttpResponse:
    tournament = tournament_or_404(request, pk, finished=True)
    tournament.published = published
    tournament.save(update_fields=["published"])
    return redirect(tournament)


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk)
    tournament.delete()
    messages.success(request, f"{tournament} is deleted.")
    return redirect(tournament.assignment or tournament.course)
