"""Creating a session, and looking at how one was set up."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from experiments.courses.access import course_or_404
from experiments.live.access import session_or_404
from experiments.research import briefing
from experiments.research.models import create_study, procedure_of
from experiments.setup import draft as drafts
from experiments.setup.presets import presets
from experiments.setup.summary import summarize
from market.errors import InputError
from market.toml import as_toml


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def new_session(request: HttpRequest, pk: int) -> HttpResponse:
    """A post from htmx only draws the page again, with its seats and preview brought up to date."""
    course = course_or_404(request.user, pk)
    offered = presets()
    chosen = request.GET.get("preset", next(iter(offered)))
    if chosen not in offered:
        raise Http404
    preset = offered[chosen]
    posted = request.method == "POST"
    draft = drafts.Draft(course, preset.design, _answers(request.POST) if posted else preset.data)
    if "only_seats" in request.POST and draft.has_seats_of(request.POST):
        # Drawing them again for nothing could undo a choice that was made meanwhile.
        return HttpResponse(status=204)
    submitted = posted and "HX-Request" not in request.headers
    if submitted and draft.plan:
        title = draft.play.cleaned_data["title"]
        try:
            return redirect(create_study(course, title, draft.plan, draft.procedure()))
        except InputError as error:
            draft.problems.append(str(error))
    context = {
        "course": course,
        "presets": offered,
        "other_designs": {key: each for key, each in offered.items() if not each.summary},
        "chosen": chosen,
        "draft": draft,
        "refused": submitted,
        "summary": draft.plan and summarize(draft.plan),
        "can_add": len(draft.treatments) < drafts.MAX_TREATMENTS,
    }
    return render(request, "setup/new.html", context)


@require_safe
@login_required
def overview(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    plan = session.plan
    context = {
        "session": session,
        "summary": summarize(plan),
        "procedure": procedure_of(session),
        "topics": briefing.instructions(session),
        "questions": briefing.quiz(session),
        "treatments": [(each, as_toml(each.rules)) for each in plan.treatments],
    }
    return render(request, "setup/overview.html", context)


@require_POST
@login_required
def copy_session(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    title = f"{session.title[:110]} (copy)"
    try:
        return redirect(create_study(session.course, title, session.plan, procedure_of(session)))
    except InputError as error:
        messages.error(request, str(error))
        return redirect("setup:overview", pk)


def _answers(post: QueryDict) -> dict[str, Any]:
    data: dict[str, Any] = {**post.dict(), "varied": post.getlist("varied")}
    if "add" in post:
        return drafts.with_treatment_added(data)
    if post.get("remove", "") in map(str, range(drafts.MAX_TREATMENTS)):
        return drafts.without_treatment(data, int(data["remove"]))
    return data
