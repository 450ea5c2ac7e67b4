"""An instructor's page of personal links, payments and erasure."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.live.access import session_or_404
from experiments.live.models import Session
from experiments.research import people
from experiments.research.forms import NamesForm, PaymentForm
from experiments.research.models import procedure_of, set_procedure
from experiments.web.downloads import download
from experiments.web.links import public_url
from market.errors import InputError
from market.tables import to_csv


@require_safe
@login_required
@never_cache
def list_people(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, session_or_404(request.user, pk))


@require_POST
@login_required
def invite(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    form = NamesForm(request.POST)
    try:
        if "roster" in request.POST:
            names = _not_yet_invited(session)
        elif form.is_valid():
            names = form.cleaned_data["names"]
        else:
            return _page(request, session, names=form)
        messages.success(request, f"Personal links made: {len(people.invite(session, names))}.")
    except InputError as error:
        form = NamesForm(request.POST) if "names" in request.POST else NamesForm()
        return _page(request, session, names=form, refusal=f"Nobody was added. {error}")
    return redirect("research:people", pk)


@require_POST
@login_required
def set_terms(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    form = PaymentForm(request.POST)
    if not form.is_valid():
        return _page(request, session, terms=form)
    set_procedure(session, procedure_of(session).model_copy(update={"payment": form.terms()}))
    messages.success(request, "The terms of payment are saved.")
    return redirect("research:people", pk)


@require_POST
@login_required
def erase(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    people.erase(get_object_or_404(session.participants, number=number))
    messages.success(request, f"The personal data of participant {number} is erased.")
    return redirect("research:people", pk)


@require_safe
@login_required
def links_file(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    site = public_url(request, "/").removesuffix("/")
    known = session.participants.filter(response__erased_at=None)
    rows = [(each.number, each.name, site + each.personal_url) for each in known]
    return download(to_csv([("participant", "name", "link"), *rows]), f"{session} links", "csv")


@require_safe
@login_required
def payments_file(request: HttpRequest, pk: int) -> HttpResponse:
    """For whoever pays out: names and amounts, and nothing of how anybody played."""
    session = session_or_404(request.user, pk)
    if (terms := procedure_of(session).payment) is None:
        raise Http404
    rows = [
        (each.participant.number, each.participant.name, each.payment, terms.currency)
        for each in people.people_of(session)
        if each.payment is not None
    ]
    header = ("participant", "name", "payment", "currency")
    return download(to_csv([header, *rows]), f"{session} payments", "csv")


def _not_yet_invited(session: Session) -> list[str]:
    if session.course is None:
        return []
    names = [student.name[:60] for student in session.course.students.filter(on_roster=True)]
    for name in session.participants.values_list("name", flat=True):
        if name in names:
            names.remove(name)
    return names


def _page(
    request: HttpRequest,
    session: Session,
    names: NamesForm | None = None,
    terms: PaymentForm | None = None,
    refusal: str = "",
) -> HttpResponse:
    procedure, everyone = procedure_of(session), people.people_of(session)
    payment = procedure.payment
    context = {
        "session": session,
        "procedure": procedure,
        "people": everyone,
        "total": sum(each.payment or 0 for each in everyone),
        "on_roster": len(_not_yet_invited(session)),
        "names_form": names or NamesForm(),
        "terms_form": terms or PaymentForm(initial=payment.model_dump() if payment else {}),
        "refusal": refusal,
    }
    return render(request, "research/people.html", context)
