"""Who may see a tournament: the course's instructors. An author sees one page of it."""

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from experiments.courses.access import courses_of, students_of
from experiments.tournaments.models import Entrant, Tournament


def tournament_or_404(request: HttpRequest, pk: int, *, finished: bool = False) -> Tournament:
    taught = Tournament.objects.filter(course__in=courses_of(request.user)).select_related("job")
    tournament = get_object_or_404(taught, pk=pk)
    if finished and not tournament.finished_at:
        raise Http404
    return tournament


def published_to(request: HttpRequest) -> QuerySet[Entrant]:
    """The entrants whose pages this browser's student may open."""
    own = Entrant.objects.filter(version__agent__authors__in=students_of(request))
    return own.filter(tournament__published=True)
