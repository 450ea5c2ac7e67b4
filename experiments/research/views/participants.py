"""A participant's pages before the lobby and after the last period."""

from typing import Any

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from experiments.live import hooks
from experiments.live.access import SEAT_COOKIE, participant_or_404
from experiments.live.models import Participant
from experiments.live.views.playing import has_finished
from experiments.research import briefing, steps
from experiments.research.forms import QuizForm, SurveyForm
from experiments.research.models import Response, procedure_of
from experiments.research.people import erase, people_of
from experiments.web.requests import posted

form_page = require_http_methods(["GET", "HEAD", "POST"])


@form_page
@never_cache
def consent(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    session = participant.session
    if steps.before_lobby(participant) != request.path:
        return redirect(session.play_url)
    if request.POST.get("answer") == "agree":
        _note(participant, consented_at=timezone.now())
        return redirect(session.play_url)
    if request.POST.get("answer") == "decline":
        erase(participant)
        response = render(request, "research/declined.html", {"session": session})
        response.delete_cookie(SEAT_COOKIE, path=session.play_url)
        return response
    context = {"session": session, "text": procedure_of(session).consent}
    return render(request, "research/consent.html", context)


@form_page
@never_cache
def instructions(request: HttpRequest, key: str) -> HttpResponse:
    """Owed once, and open for reference from then on."""
    participant = participant_or_404(request, key)
    session, owed = participant.session, steps.before_lobby(participant)
    if owed == steps.page("consent", participant):
        return redirect(owed)
    if request.method == "POST":
        if owed == request.path:
            _note(participant, instructed_at=timezone.now())
        return redirect(session.play_url)
    context = {
        "session": session,
        "topics": briefing.instructions(session, participant.current_seat),
        "owed": owed == request.path,
    }
    return render(request, "research/instructions.html", context)


@form_page
@never_cache
def quiz(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    session = participant.session
    if steps.before_lobby(participant) != request.path:
        return redirect(session.play_url)
    form = QuizForm(posted(request), briefing.quiz(session))
    if form.is_bound:
        passed_at = timezone.now() if form.is_valid() else None
        _note(participant, quiz_attempts=F("quiz_attempts") + 1, quiz_passed_at=passed_at)
        if passed_at:
            return redirect(session.play_url)
    context = {"session": session, "form": form, "topics": briefing.instructions(session)}
    return render(request, "research/quiz.html", context)


@form_page
@never_cache
def survey(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    if not _owes_at_the_end(request, participant):
        return redirect("live:done", key)
    form = SurveyForm(posted(request), procedure_of(participant.session).survey)
    if form.is_valid():
        _note(participant, answers=form.answers(), surveyed_at=timezone.now())
        return redirect("live:done", key)
    return render(request, "research/survey.html", {"session": participant.session, "form": form})


@require_safe
@never_cache
def payment(request: HttpRequest, key: str) -> HttpResponse:
    participant = participant_or_404(request, key)
    terms = procedure_of(participant.session).payment
    if terms is None or not _owes_at_the_end(request, participant):
        return redirect("live:done", key)
    (person,) = people_of(participant.session, participant.number)
    converted = terms.converted(person.earnings)
    context = {
        "session": participant.session,
        "person": person,
        "terms": terms,
        "converted": converted,
        "top_up": terms.amount(person.earnings) - terms.show_up_fee - converted,
        "links": hooks.links(hooks.participant_links, participant),
    }
    return render(request, "research/payment.html", context)


def _owes_at_the_end(request: HttpRequest, participant: Participant) -> bool:
    return has_finished(participant) and steps.after_last_period(participant) == request.path


def _note(participant: Participant, **facts: Any) -> None:
    Response.objects.get_or_create(participant=participant)
    # A form that was on its way during an erasure must not bring answers back.
    Response.objects.filter(participant=participant, erased_at=None).update(**facts)
