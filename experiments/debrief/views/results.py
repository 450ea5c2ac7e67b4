"""The debrief, which is meant for the projector and so names nobody."""

import re
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.debrief import label_charts, outcomes
from experiments.debrief.charts import figure
from experiments.debrief.views.labels import progress_of
from experiments.live.access import session_or_404
from experiments.live.models import Game, Offer
from experiments.setup.designs import guide_to
from experiments.setup.designs.general import name_of
from experiments.web.filters import money


@require_safe
@login_required
@never_cache
def debrief(request: HttpRequest, pk: int) -> HttpResponse:
    session = session_or_404(request.user, pk)
    played = list(session.games.filter(cleared__gt=0))
    counted = [game for game in played if not game.practice]
    context: dict[str, Any] = {"session": session, "games": counted or played}
    if played:
        context |= _period(request, counted or played)
        if "HX-Request" in request.headers:
            return render(request, "debrief/_period.html", context)
    found = outcomes.outcomes(counted or played)
    context |= progress_of(session) | {
        "only_practice": played and not counted,
        "outcomes": found,
        "measures": outcomes.side_by_side(found),
        "comparison": outcomes.comparison(found),
        "tally": label_charts.tally(session),
    }
    return render(request, "debrief/debrief.html", context)


@require_safe
@login_required
@never_cache
def market_monitor(request: HttpRequest, pk: int) -> HttpResponse:
    """One game's latest period above its course so far. By default, a game of the latest round."""
    session = session_or_404(request.user, pk)
    games = list(session.games.filter(cleared__gt=0).order_by("-round", "number"))
    context: dict[str, Any] = {"session": session, "games": games}
    if games:
        context |= _period(request, games)
        context["outcome"] = outcomes.outcomes([context["game"]])[0]
    return render(request, "debrief/market.html", context)


def _period(request: HttpRequest, games: list[Game]) -> dict[str, Any]:
    """The period that was asked for, or the nearest that has been played."""
    game = next((each for each in games if str(each.pk) == request.GET.get("game")), games[0])
    try:
        number = min(max(int(request.GET.get("period", "")), 1), game.cleared)
    except ValueError:
        number = game.cleared
    guide, totals = guide_to(game.market), game.cleared_periods.get(number=number).totals
    meanings = {**game.market.total_columns, **guide.derived_columns}
    offers = list(Offer.objects.filter(seat__game=game, period=number).order_by("seat__position"))
    return {
        "game": game,
        "period": number,
        "period_charts": guide.period_charts([each.offer for each in offers], totals),
        "totals": {
            name_of(column): _with_unit(value, meanings[column])
            for column, value in (totals | guide.derive(totals)).items()
            if value is not None
        },
        "offers": [(each, guide.describe_offer(at, each.offer)) for at, each in enumerate(offers)],
    }


def _with_unit(value: float, meaning: str) -> str:
    """A column's meaning gives its unit after a comma."""
    unit = re.search(r", (MWh?|\$)", meaning)
    if unit and unit[1] == "$":
        return money(value, 2)
    return f"{figure(value)} {unit[1]}" if unit else figure(value)
