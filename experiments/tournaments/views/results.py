import gzip

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import patch_vary_headers
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.courses.access import courses_of
from experiments.tournaments import documents, grading
from experiments.tournaments.access import published_to, tournament_or_404
from experiments.tournaments.forms import GradesForm
from experiments.tournaments.models import Document, Tournament
from experiments.web.downloads import download
from market.intake import Platform
from tournament.grades import Grade, write_grades


@login_required
@require_safe
@never_cache
def report(request: HttpRequest, pk: int) -> HttpResponse:
    return _serve(
        request, _document(tournament_or_404(request, pk, finished=True), documents.REPORT)
    )


@login_required
@require_safe
def report_file(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk, finished=True)
    return _serve(request, _document(tournament, documents.REPORT_FILE), f"{tournament} report")


@login_required
@never_cache
def table(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    tournament = tournament_or_404(request, pk, finished=True)
    if f"{name}.csv" == documents.GAMES_TABLE:
        document = documents.ask_for_games_table(tournament)
    else:
        document = _document(tournament, f"{name}.csv")
    return _when_ready(request, document, "The table of games", f"{tournament} {name}")


@login_required
@never_cache
def replay(request: HttpRequest, pk: int, game: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk, finished=True)
    if not 1 <= game <= tournament.games:
        raise Http404
    document = documents.ask_for_replay(tournament, game)
    return _when_ready(request, document, f"The replay of game {game:,}")


@require_safe
@never_cache
def author(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    entrant = published_to(request).filter(tournament=pk, position=position).first()
    if entrant is None:
        tournament = tournament_or_404(request, pk, finished=True)
        entrant = get_object_or_404(tournament.entrants, position=position)
    return _serve(request, _document(entrant.tournament, documents.author_name(entrant)))


@require_safe
def leave_page(request: HttpRequest, pk: int) -> HttpResponse:
    """An author's page has one Back link, and both instructors and students follow it."""
    taught = Tournament.objects.filter(pk=pk, course__in=courses_of(request.user)).first()
    return redirect(taught or "submissions:mine")


@login_required
@require_safe
@never_cache
def grades(request: HttpRequest, pk: int) -> HttpResponse:
    tournament = tournament_or_404(request, pk, finished=True)
    platforms = tournament.course.students.exclude(platform="").values_list("platform", flat=True)
    defaults = {
        "platform": platforms.first() or Platform.CANVAS,
        "title": str(tournament.assignment or tournament),
        "out_of": 100,
        "lowest": 60,
        "basis": "rank",
    }
    form = GradesForm(defaults | request.GET.dict(), tournament.method)
    marks = []
    if form.is_valid():
        given = form.cleaned_data
        platform = Platform(given["platform"])
        marks = grading.marks(
            tournament, platform, given["basis"], given["lowest"], given["out_of"]
        )
        if "download" in request.GET:
            rows = [Grade(mark.student, mark.points) for mark in marks if not mark.problem]
            content = write_grades(platform, given["title"], rows, given["out_of"])
            return download(content, f"{given['title']} {platform} grades", "csv")
    context = {
        "course": tournament.course,
        "assignment": tournament.assignment,
        "tournament": tournament,
        "form": form,
        "marks": marks,
        "left_out": sum(bool(mark.problem) for mark in marks),
    }
    return render(request, "tournaments/grades.html", context)


def _document(tournament: Tournament, name: str) -> Document:
    return get_object_or_404(tournament.documents, name=name)


def _when_ready(
    request: HttpRequest, document: Document, what: str, saved_as: str | None = None
) -> HttpResponse:
    """The document, or a page that waits for it."""
    if request.method == "POST":
        documents.try_again(document)
        return redirect(request.path)
    ready, polling = document.content is not None, request.headers.get("HX-Request")
    if ready and not polling:
        return _serve(request, document, saved_as)
    if ready and not saved_as:
        return HttpResponse(headers={"HX-Refresh": "true"})
    tournament = document.tournament
    context = {"course": tournament.course, "tournament": tournament, "what": what}
    context |= {"ready": ready, "job": document.job}
    return render(request, "tournaments/waiting.html", context)


def _serve(request: HttpRequest, document: Document, saved_as: str | None = None) -> HttpResponse:
    content = bytes(document.content or b"")
    zipped = "gzip" in request.headers.get("Accept-Encoding", "")
    content = content if zipped else gzip.decompress(content)
    if saved_as:
        response = download(content, saved_as, document.name.rpartition(".")[2])
    else:
        response = HttpResponse(content)
        response["Content-Security-Policy"] = f"{document.policy}; frame-ancestors 'none'"
    if zipped:
        response["Content-Encoding"] = "gzip"
    patch_vary_headers(response, ["Accept-Encoding"])
    return response
