"""The pages that belong to no app."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.templatetags.static import static
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.jobs.workers import unserved_queues
from market.designs import DESIGNS


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"designs": DESIGNS})


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    try:
        unserved = unserved_queues()
    except DatabaseError:
        return JsonResponse({"database": "unreachable", "workers": "unknown"}, status=503)
    if unserved:
        workers = f"none for {' or '.join(unserved)} jobs"
        response = JsonResponse({"database": "ok", "workers": workers}, status=503)
        # Every start passes through this state, which is no error for the log.
        response._has_been_logged = True  # type: ignore[attr-defined]
        return response
    return JsonResponse({"database": "ok", "workers": "ok"})


@require_safe
def favicon(request: HttpRequest) -> HttpResponse:
    return redirect(static("gridbid/icon.svg"))
