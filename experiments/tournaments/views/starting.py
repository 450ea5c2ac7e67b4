from contextlib import suppress
from itertools import groupby
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from experiments.courses.access import course_or_404
from experiments.courses.models import Course
from experiments.submissions.access import assignment_or_404
from experiments.submissions.library import distinct_name
from experiments.submissions.models import AgentVersion, Assignment
from experiments.submissions.rules import RulesForm
from experiments.tournaments import planning
from experiments.tournaments.forms import TournamentForm
from experiments.tournaments.models import Tournament
from experiments.web.requests import posted
from market.designs import open_market
from market.draws import new_seed
from market.errors import GridbidError, InputError
from market.protocol import Market
from tournament.plan import DESCRIPTIONS, Method

_METHODS = [("", "Complete where that is practical, and otherwise sampled."), *DESCRIPTIONS.items()]


@login_required
def for_course(request: HttpRequest, pk: int) -> HttpResponse:
    return _new(request, course_or_404(request.user, pk), None)


@login_required
def for_assignment(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = assignment_or_404(request, pk)
    return _new(request, assignment.course, assignment)


def _new(request: HttpRequest, course: Course, assignment: Assignment | None) -> HttpResponse:
    on_time_only = "on-time" in request.GET
    offered = planning.candidates(course, on_time_only=on_time_only)
    titles = {title.casefold() for title in course.tournaments.values_list("title", flat=True)}
    title = distinct_name(f"{assignment} tournament" if assignment else "Tournament", titles)
    form = TournamentForm(posted(request), course, {"title": title})
    rules_form = RulesForm(
        posted(request), *((assignment.rules, assignment.role) if assignment else ())
    )
    if form.is_valid() and rules_form.is_valid():
        try:
            return redirect(_start(course, assignment, form, rules_form))
        except GridbidError as error:
            form.add_error(None, str(error))
    if form.is_bound:
        ticked = {version.agent_id for version in form.cleaned_data.get("entrants", [])}
        chosen = [version for version in offered if version.agent_id in ticked]
    else:
        chosen = [v for v in offered if not assignment or v.agent.assignment == assignment]
    context = {
        "course": course,
        "assignment": assignment,
        "form": form,
        "rules_form": rules_form,
        "groups": _by_assignment(offered, assignment),
        "chosen": set(chosen),
        "on_time_only": on_time_only,
        "any_late": any(version.late for version in offered),
        "methods": _estimates(chosen, open_market(rules_form.rules), rules_form.chosen_role, None),
    }
    return render(request, "tournaments/new.html", context)


def _start(
    course: Course, assignment: Assignment | None, form: TournamentForm, rules_form: RulesForm
) -> Tournament:
    given, load = form.cleaned_data, form.market(rules_form.rules).load
    tournament = Tournament(
        course=course,
        assignment=assignment,
        title=given["title"],
        method=given["method"],
        sample=given["sample"],
        seed=new_seed() if given["seed"] is None else given["seed"],
        rules=rules_form.rules,
        role=rules_form.chosen_role,
        load=load.as_data() if load else None,
    )
    return planning.start(tournament, planning.named(given["entrants"]))


def _by_assignment(
    versions: list[AgentVersion], first: Assignment | None
) -> list[tuple[Assignment | None, list[AgentVersion]]]:
    def order(version: AgentVersion) -> tuple[bool, int]:
        return version.agent.assignment != first, version.agent.assignment_id or 0

    groups = groupby(sorted(versions, key=order), key=lambda version: version.agent.assignment)
    return [(assignment, list(group)) for assignment, group in groups]


@login_required
@require_POST
def estimate(request: HttpRequest, pk: int) -> HttpResponse:
    """The games and the likely time of each method, for the form as it now stands."""
    form = TournamentForm(request.POST, course_or_404(request.user, pk), {})
    rules_form = RulesForm(request.POST)
    form.full_clean()
    given = form.cleaned_data
    market = None
    with suppress(InputError):  # explained when the form is sent
        market = form.market(rules_form.rules) if rules_form.is_valid() else None
    versions = given.get("entrants", [])
    methods = _estimates(versions, market, rules_form.chosen_role, given.get("sample"))
    return render(request, "tournaments/_estimates.html", {"methods": methods})


def _estimates(
    versions: list[AgentVersion], market: Market | None, role: str, sample: int | None
) -> list[dict[str, Any]]:
    methods = []
    for method, description in _METHODS:
        row: dict[str, Any] = {"value": method, "description": description}
        if versions and market:
            try:
                size = sample if method in ("", Method.SAMPLED) else None
                row["plan"] = planning.plan(versions, market, role, method, size)
            except InputError as error:
                row["problem"] = str(error)
        methods.append(row)
    return methods
