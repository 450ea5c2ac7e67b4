"""What came of each treatment: its means, and its course over the periods."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from django.db.models import Avg, FloatField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from experiments.debrief.charts import Chart, Point, Series
from experiments.live.models import Game, Offer, Period
from experiments.setup.designs import guide_to
from experiments.setup.designs.general import Measure
from market.stepwise import Row


@dataclass(frozen=True)
class Outcome:
    name: str
    games: int
    measures: list[Measure]
    charts: list[Chart]


def outcomes(games: Iterable[Game]) -> list[Outcome]:
    """One for each treatment that these games have played a period of."""
    by_treatment = defaultdict(list)
    for game in games:
        if game.cleared:
            by_treatment[game.treatment_index].append(game)
    return [_outcome(by_treatment[index]) for index in sorted(by_treatment)]


def side_by_side(found: Sequence[Outcome]) -> list[tuple[Measure, list[str]]]:
    """Each measure, with its value under each treatment."""
    values = [{each.name: each.value for each in outcome.measures} for outcome in found]
    measures = {each.name: each for outcome in found for each in outcome.measures}
    return [(each, [own.get(name, "–") for own in values]) for name, each in measures.items()]


def comparison(found: Sequence[Outcome]) -> Chart | None:
    """The treatments' first lines in one chart, if they show the same thing."""
    charts = {outcome.name: outcome.charts[0] for outcome in found if outcome.charts}
    if len(charts) < 2 or len({chart.title for chart in charts.values()}) > 1:
        return None
    first = next(iter(charts.values()))
    series = [Series(name, chart.series[0].points) for name, chart in charts.items()]
    return Chart(f"{first.title} by treatment", first.x_label, first.y_label, series)


def _outcome(games: Sequence[Game]) -> Outcome:
    guide = guide_to(games[0].market)
    values: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    stored: Iterable[tuple[int, Row]] = Period.objects.filter(game__in=games).values_list(
        "number", "totals"
    )
    for period, totals in stored:
        for column, value in (totals | guide.derive(totals)).items():
            if value is not None:
                values[column][period].append(value)
    means = {
        column: fmean(value for found in periods.values() for value in found)
        for column, periods in values.items()
    }
    charts = [
        Chart(
            title, "Period", unit, [Series(name, _course(values[c])) for c, name in lines.items()]
        )
        for title, unit, lines in guide.timelines()
    ]
    # Averaged by the database, since a session has far more offers than periods.
    of_a_seat = Offer.objects.filter(seat__game__in=games, earnings__isnull=False).aggregate(
        **{
            f"mean_{column}": Avg(Cast(KT(f"result__{column}"), FloatField()), default=0.0)
            for column in guide.summed_results
        }
    )
    sums = {c: of_a_seat[f"mean_{c}"] * guide.market.seats for c in guide.summed_results}
    return Outcome(games[0].treatment.name, len(games), guide.measures(means, sums), charts)


def _course(periods: dict[int, list[float]]) -> list[Point]:
    return [(period, fmean(periods[period])) for period in sorted(periods)]
