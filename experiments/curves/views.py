"""The fit page, for a course's instructors."""

import zlib
from collections import Counter
from pathlib import PurePath

from csp.decorators import csp_update
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST, require_safe

from experiments.courses.access import course_or_404, courses_of
from experiments.curves.fitting import queue_fit
from experiments.curves.forms import FairShareForm, OptionsForm, UploadForm
from experiments.curves.models import CurveFile, FittedCurve
from experiments.jobs.queue import cancel
from experiments.submissions.library import free_name, store_agent
from experiments.submissions.trials import queue_trial
from experiments.web.downloads import download
from experiments.web.requests import posted
from market.diffusion import curve_agent
from market.diffusion.plot import as_document, describe, plot_fit
from market.errors import InputError
from market.tables import to_csv

_PLOTS_A_PAGE = 6
_MOST_NAMES_LISTED = 300


@login_required
def files(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    form = UploadForm(posted(request), request.FILES or None, instance=CurveFile(course=course))
    if form.is_valid():
        file, upload = form.instance, form.cleaned_data["file"][0]
        file.name, file.content = upload.name, zlib.compress(upload.data, 1)
        queue_fit(file)
        return redirect(file)
    earlier = course.curve_files.select_related("job").defer("content")
    return render(request, "curves/files.html", {"course": course, "form": form, "files": earlier})


@login_required
@require_safe
def fits(request: HttpRequest, pk: int) -> HttpResponse:
    file = _file_or_404(request, pk)
    if request.headers.get("HX-Request") and not (file.job and file.job.is_active):
        return HttpResponse(headers={"HX-Refresh": "true"})
    share = FairShareForm(request.GET)
    curves = file.curves.defer("points")
    counts = Counter(curves.values_list("status", flat=True))
    fitted = curves.exclude(status="too few points").order_by("status", "-result__q_c", "pk")
    page = Paginator(fitted, _PLOTS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "course": file.course,
        "file": file,
        "options": OptionsForm(instance=file),
        "share": share,
        "counts": {status.replace(" ", "_"): count for status, count in counts.items()},
        "page": page,
        "shown": [(c, c.fit.summary(share.megawatts), describe(c.fit)) for c in page],
        "unfitted": curves.filter(status="too few points")[:_MOST_NAMES_LISTED],
    }
    return render(request, "curves/fits.html", context)


@login_required
@require_POST
def fit_again(request: HttpRequest, pk: int) -> HttpResponse:
    file = _file_or_404(request, pk)
    if OptionsForm(request.POST, instance=file).is_valid():
        queue_fit(file)
    else:
        messages.error(request, "The decimal mark is a point or a comma.")
    return redirect(file)


@login_required
@require_safe
def table(request: HttpRequest, pk: int) -> HttpResponse:
    file = _file_or_404(request, pk)
    fair_share = FairShareForm(request.GET).megawatts
    rows = [curve.fit.summary(fair_share) for curve in file.curves.defer("points").order_by("pk")]
    if not rows:
        return redirect(file)
    content = to_csv([list(rows[0]), *(list(row.values()) for row in rows)])
    return download(content, f"{PurePath(file.name).stem} fits", "csv")


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    file = _file_or_404(request, pk)
    if file.job:
        cancel(file.job)
    file.delete()
    messages.success(request, f"{file} is deleted. Agents that were made from it stay.")
    return redirect("curves:files", file.course_id)


@login_required
@require_safe
@cache_control(private=True, max_age=3600)
@csp_update({"style-src": ["'unsafe-inline'"]})  # type: ignore[arg-type]
def plot(request: HttpRequest, pk: int) -> HttpResponse:
    curve = _curve_or_404(request, pk)
    svg = plot_fit(curve.offers, curve.fit, FairShareForm(request.GET).megawatts)
    return HttpResponse(as_document(svg), content_type="image/svg+xml")


@login_required
@require_POST
@transaction.atomic
def add_agent(request: HttpRequest, pk: int) -> HttpResponse:
    curve = _curve_or_404(request, pk)
    course = curve.file.course
    try:
        code = curve_agent(curve.fit, free_name(course, None, f"Curve {curve.name}"))
    except InputError as error:
        messages.error(request, f"{error}.")
        return redirect(curve.file)
    version = store_agent(course, code)
    queue_trial(version, urgent=True)
    messages.success(request, f"{code.name} can now take a seat in a session or a tournament.")
    return redirect(version)


def _file_or_404(request: HttpRequest, pk: int) -> CurveFile:
    own = CurveFile.objects.filter(course__in=courses_of(request.user))
    return get_object_or_404(own.select_related("job", "course").defer("content"), pk=pk)


def _curve_or_404(request: HttpRequest, pk: int) -> FittedCurve:
    own = FittedCurve.objects.filter(file__course__in=courses_of(request.user))
    return get_object_or_404(own.select_related("file").defer("file__content"), pk=pk)
