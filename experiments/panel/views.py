from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from experiments.courses.access import course_or_404, courses_of
from experiments.panel import controls, display, viewer
from experiments.panel.forms import PanelForm, message_choices, panel_choices
from experiments.panel.models import Panel, Status
from experiments.web.downloads import download
from experiments.web.requests import posted
from market.dutch.demonstration import demonstration_rules
from market.dutch.log import write_log
from market.dutch.messages import name_of
from market.dutch.snapshots import DELIVERY
from market.dutch.workbook import write_workbook

_MESSAGES_A_PAGE = 100


@login_required
def panel_list(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    form = PanelForm(posted(request), request.FILES or None)
    if form.is_valid():
        title, seed = form.cleaned_data["title"], form.cleaned_data["seed"]
        return redirect(course.panels.create(title=title, seed=seed, rules=form.rules.as_data()))
    panels = course.panels.select_related("job").defer("rules").order_by("-pk")
    return render(request, "panel/list.html", {"course": course, "form": form, "panels": panels})


@login_required
def template(request: HttpRequest) -> HttpResponse:
    return download(write_workbook(demonstration_rules()), "Dutch auction set-up", "xlsx")


@login_required
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _show(request, _panel_or_404(request, pk), request.GET)


@login_required
@require_POST
def press(request: HttpRequest, pk: int) -> HttpResponse:
    panel = _panel_or_404(request, pk)
    if (button := request.POST.get("button", "")) not in controls.BUTTONS:
        return HttpResponseBadRequest(f"The buttons are {', '.join(controls.BUTTONS)}.")
    controls.press(panel.pk, button)
    if "HX-Request" in request.headers:
        return _show(request, _panel_or_404(request, pk), request.POST)
    chosen = panel_choices(request.POST, panel.terms).chosen
    return redirect(f"{panel.get_absolute_url()}?{urlencode(chosen)}")


@login_required
def message_list(request: HttpRequest, pk: int) -> HttpResponse:
    panel = _panel_or_404(request, pk)
    terms = panel.terms
    context: dict[str, Any] = {"course": panel.course, "panel": panel}
    if panel.has_begun:
        choices = message_choices(request.GET, terms, panel.cycle)
        cycle, agent, hour = choices.chosen.values()
        snapshot = panel.snapshot(cycle)
        sent = [
            message
            for message in viewer.messages_of(panel, cycle, snapshot)
            if (agent == "" or message.concerns(agent)) and hour in ("", message.hour)
        ]
        page = Paginator(sent, _MESSAGES_A_PAGE).get_page(request.GET.get("page"))
        rows = [
            (name_of(terms, m.sender), name_of(terms, m.recipient), m.hour, *m.words(terms))
            for m in page
        ]
        context |= {"choices": choices, "page": page, "rows": rows, "cycle": cycle}
        context |= {
            "diagram": viewer.diagram(terms, sent),
            "time": snapshot.time(terms.rules.season),
        }
    return render(request, "panel/messages.html", context)


@login_required
def log(request: HttpRequest, pk: int) -> HttpResponse:
    panel = _panel_or_404(request, pk)
    if not panel.has_begun:
        raise Http404("The log begins when the panel is initialized.")
    held = panel.cycles.filter(number__range=(1, panel.cycle)).order_by("number")
    return download(write_log(panel.terms, (each.snapshot for each in held)), f"{panel} log", "csv")


@login_required
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    panel = _panel_or_404(request, pk)
    return download(write_workbook(panel.terms.rules), panel.title.removesuffix(".xlsx"), "xlsx")


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    panel = _panel_or_404(request, pk)
    panel.delete()
    messages.success(request, f"{panel} is deleted.")
    return redirect("panel:list", panel.course_id)


def _panel_or_404(request: HttpRequest, pk: int) -> Panel:
    panels = Panel.objects.select_related("course", "job")
    return get_object_or_404(panels, pk=pk, course__in=courses_of(request.user))


def _show(request: HttpRequest, panel: Panel, given: QueryDict) -> HttpResponse:
    """The whole page or, for htmx, the parts that differ from those that the page says it shows."""
    status, is_update = panel.status, "HX-Request" in request.headers
    same_status = is_update and given.get("shown_status") == status
    if same_status and given.get("shown_cycle") == str(panel.cycle) and "poll" in given:
        return HttpResponse(status=204)
    terms, choices = panel.terms, panel_choices(given, panel.terms)
    supplier, supplier_hour, buyer, buyer_hour = choices.chosen.values()
    snapshot = panel.snapshot(panel.cycle) if panel.has_begun else None
    context: dict[str, Any] = {
        "course": panel.course,
        "panel": panel,
        "choices": choices,
        "same_status": same_status,
        "is_busy": status in (Status.INITIALIZING, Status.RUNNING),
        "buttons": {button: status in legal for button, legal in controls.BUTTONS.items()},
        "delivery": DELIVERY[terms.rules.season],
        "supplier": display.trader_facts(terms, snapshot, supplier, supplier_hour),
        "buyer": display.trader_facts(terms, snapshot, buyer, buyer_hour),
    }
    if snapshot:
        sent = viewer.messages_of(panel, panel.cycle, snapshot)
        ended = panel.cycle == panel.sessions
        context["time"] = context["delivery"] if ended else snapshot.time(terms.rules.season)
        context["charts"] = display.market_charts(snapshot)
        context |= {"diagram": viewer.diagram(terms, sent), "message_count": len(sent)}
    return render(request, "panel/_update.html" if is_update else "panel/detail.html", context)
