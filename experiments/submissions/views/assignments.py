"""An assignment as its instructors see it."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.db.models import RestrictedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from experiments.courses.access import course_or_404
from experiments.submissions import entries, library
from experiments.submissions.access import assignment_or_404
from experiments.submissions.forms import AssignmentForm
from experiments.submissions.models import AgentVersion, Assignment
from experiments.submissions.rules import RulesForm
from experiments.submissions.trials import queue_trial
from experiments.web.links import public_url
from experiments.web.requests import posted


@login_required
def create(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, Assignment(course=course_or_404(request.user, pk)))


@login_required
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, assignment_or_404(request, pk))


def _edit(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    context = {"course": assignment.course, "title": assignment.title, "assignment": assignment}
    form = AssignmentForm(posted(request), instance=assignment)
    rules_form = RulesForm(posted(request), assignment.rules, assignment.role)
    if form.is_valid() and rules_form.is_valid():
        terms = rules_form.rules, rules_form.chosen_role
        rules_changed = (assignment.rules, assignment.role) != terms
        with transaction.atomic():
            assignment.rules, assignment.role = terms
            assignment.save()
            entries.mark_late_versions(assignment)
            if rules_changed and _try_all_again(assignment):
                messages.info(request, "The agents are being tried again under the new rules.")
        return redirect(assignment)
    context |= {"form": form, "rules_form": rules_form}
    return render(request, "submissions/assignment_form.html", context)


def _try_all_again(assignment: Assignment) -> int:
    """Or the leaderboard would compare earnings under different rules."""
    counting = library.usable_agents(assignment.course).filter(agent__assignment=assignment)
    for version in counting:
        queue_trial(version)
    AgentVersion.objects.filter(agent__assignment=assignment).update(earnings=None)
    return len(counting)


@login_required
@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = assignment_or_404(request, pk)
    missing = assignment.course.students.filter(on_roster=True)
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "link": public_url(request, assignment.student_path),
        "missing": missing.exclude(agents__assignment=assignment),
    }
    return render(request, "submissions/assignment.html", context)


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = assignment_or_404(request, pk)
    try:
        assignment.delete()
    except RestrictedError:
        messages.error(request, "Its agents play in a tournament or a session. Delete those first.")
        return redirect(assignment)
    messages.success(request, f"{assignment} is deleted.")
    return redirect(assignment.course)
