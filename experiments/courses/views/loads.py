from statistics import fmean
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from experiments.courses import loads
from experiments.courses.access import course_or_404, courses_of
from experiments.courses.forms import ReadingForm, TableForm
from experiments.courses.models import LoadFile
from experiments.web.requests import posted
from market.errors import InputError


@login_required
def add(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    form = TableForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            return redirect(loads.add_load_file(course, form.cleaned_data["file"][0]))
        except InputError as error:
            form.add_error("file", str(error))
    return render(request, "courses/load_add.html", {"course": course, "form": form})


@login_required
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    load = _load_or_404(request, pk)
    form = ReadingForm(posted(request), load)
    if form.is_valid():
        try:
            loads.read_again(load, {key: text for key, text in form.cleaned_data.items() if text})
            return redirect(load)
        except InputError as error:
            form.add_error(None, str(error))
    context: dict[str, Any] = {"course": load.course, "load": load, "form": form}
    if load.periods:
        megawatts = load.values["load"]
        context["plot"] = loads.plot(megawatts, load.values["forecast"])
        context["figures"] = [
            (name, figure(megawatts))
            for name, figure in (("Lowest", min), ("Mean", fmean), ("Highest", max))
        ]
    return render(request, "courses/load.html", context)


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    load = _load_or_404(request, pk)
    load.delete()
    messages.success(request, f"{load} is deleted. Games that use it keep their own copy.")
    return redirect(load.course)


def _load_or_404(request: HttpRequest, pk: int) -> LoadFile:
    return get_object_or_404(LoadFile, pk=pk, course__in=courses_of(request.user))
