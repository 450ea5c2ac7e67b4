"""An instructor's downloads, with names or for research."""

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from experiments.debrief.exports import TABLES, files
from experiments.live.access import session_or_404
from experiments.web.downloads import download

_KINDS = {"named": True, "research": False}


@require_safe
@login_required
@never_cache
def data(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    made = {each.names: each for each in session.workbooks.select_related("job").defer("content")}
    context = {
        "session": session,
        "tables": TABLES,
        "workbooks": {kind: made.get(names) for kind, names in _KINDS.items()},
    }
    return render(request, "debrief/data.html", context)


@require_safe
@login_required
def table(request: HttpRequest, pk: int, kind: str, name: str) -> StreamingHttpResponse:
    session = session_or_404(request.user, pk)
    if kind not in _KINDS or name not in TABLES:
        raise Http404
    return files.csv_response(request, session, name, names=_KINDS[kind])


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def workbook(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    """A post orders a fresh one."""
    session = session_or_404(request.user, pk)
    if kind not in _KINDS:
        raise Http404
    names = _KINDS[kind]
    if request.method == "POST":
        files.request_workbook(session, names=names)
        return redirect("debrief:data", pk)
    made = get_object_or_404(session.workbooks.exclude(content=None), names=names)
    return download(bytes(made.content or b""), files.file_name(session, names), "xlsx")
