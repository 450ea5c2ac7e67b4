"""An agent and its versions, for its authors and the course's instructors."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import RestrictedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.courses.access import courses_of
from experiments.submissions import entries, library, uploads
from experiments.submissions.access import teaches, version_or_404, visible_agents
from experiments.submissions.forms import VersionForm
from experiments.submissions.listing import listings
from experiments.submissions.models import Agent, AgentVersion
from experiments.submissions.trials import queue_trial
from experiments.web.downloads import download
from market.errors import GridbidError


@require_safe
def newest(request: HttpRequest, pk: int) -> HttpResponse:
    versions = AgentVersion.objects.filter(agent__in=visible_agents(request).filter(pk=pk))
    return redirect(get_object_or_404(library.newest(versions)))


@require_safe
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_or_404(request, pk)
    agent = version.agent
    if request.headers.get("HX-Request") and version.is_being_tried:
        return render(request, "submissions/_trial.html", {"version": version})
    if request.headers.get("HX-Request"):
        return HttpResponse(headers={"HX-Refresh": "true"})
    context = {
        "course": agent.course,
        "assignment": agent.assignment,
        "agent": agent,
        "version": version,
        "versions": agent.versions.select_related("job").defer("archive", "trial"),
        "counting": library.usable_agents(agent.course).filter(agent=agent).first(),
        "listings": listings(version),
        "teaches": teaches(request, agent),
    }
    return render(request, "submissions/version.html", context)


@require_safe
def download_version(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_or_404(request, pk)
    return download(bytes(version.archive), f"{version.name} v{version.number}", "zip")


@require_POST
def try_again(request: HttpRequest, pk: int) -> HttpResponse:
    """For a trial that the server could not finish."""
    version = version_or_404(request, pk)
    if version.status == AgentVersion.Status.PENDING and not version.is_being_tried:
        queue_trial(version, urgent=True)
    return redirect(version)


@login_required
@require_POST
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    agent = _taught_agent(request, pk)
    form = VersionForm(request.POST, request.FILES)
    if not form.is_valid():
        messages.error(request, str(form.errors["files"][0]))
        return redirect(agent)
    try:
        version = library.add_version(agent, uploads.read_one_agent(form.cleaned_data["files"]))
    except GridbidError as error:
        messages.error(request, str(error))
        return redirect(agent)
    queue_trial(version, urgent=True)
    return redirect(version)


@login_required
@require_POST
def remove_author(request: HttpRequest, pk: int, student_pk: int) -> HttpResponse:
    agent = _taught_agent(request, pk)
    entries.remove_author(agent, get_object_or_404(agent.authors, pk=student_pk))
    return redirect(agent)


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    agent = _taught_agent(request, pk)
    try:
        agent.delete()
    except RestrictedError:
        messages.error(request, f"{agent} plays in a tournament or a session. Delete those first.")
        return redirect(agent)
    messages.success(request, f"{agent} is deleted.")
    return redirect(agent.assignment or agent.course)


def _taught_agent(request: HttpRequest, pk: int) -> Agent:
    return get_object_or_404(Agent, pk=pk, course__in=courses_of(request.user))
