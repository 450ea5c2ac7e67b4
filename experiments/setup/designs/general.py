"""A guide that needs nothing but the `Market` protocol. A design's own guide overrides parts."""

import re
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from experiments.debrief.charts import Chart, Series, figure, staircase
from market.protocol import Market, PlainOffer
from market.stepwise import Row

_MOST_TIMELINES = 6
_OFFER_CHARACTERS = 300
#: A longer term, such as a whole grid, is left for the bidding page to draw.
_TERM_CHARACTERS = 400


@dataclass(frozen=True)
class Topic:
    """A section of the instructions. The first row of its table is the header."""

    title: str
    paragraphs: tuple[str, ...] = ()
    table: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Question:
    text: str
    answer: str
    wrong: tuple[str, ...]
    #: Shown after a wrong answer.
    hint: str


class Preview(NamedTuple):
    facts: dict[str, str]
    charts: list[Chart]
    warnings: Sequence[str] = ()


class Timeline(NamedTuple):
    """A chart over the periods, with a line for each of these total or derived columns."""

    title: str
    unit: str
    columns: dict[str, str]


class Measure(NamedTuple):
    name: str
    value: str
    meaning: str


class Guide:
    #: Whether twin replay can label its players.
    has_labels = False
    #: Whether a session links to a page that follows its period charts and timelines live.
    has_monitor = False
    #: The result columns whose sums over the seats `measures` needs.
    summed_results: tuple[str, ...] = ("earnings",)
    #: Further columns of the whole market, which `derive` works out from its totals.
    derived_columns: Mapping[str, str] = {}

    def __init__(self, market: Market) -> None:
        self.market = market

    def preview(self) -> Preview:
        """What an instructor sees of the rules before creating a session."""
        market = self.market
        offers = [market.default_offer(seat) for seat in range(market.seats)]
        charts = []
        if (supply := self.supply(offers)).points:
            charts.append(Chart("Default offers", "MW", "$ a MWh", [supply]))
        if market.load is not None:
            load = Series("Load", list(enumerate(market.load.load, 1)))
            charts.append(Chart("Load", "Period", "MW", [load]))
        roles = Counter(market.roles)
        return Preview({f"{name_of(role)} seats": str(n) for role, n in roles.items()}, charts)

    def instructions(self, seat: int) -> list[Topic]:
        """Topics must come in the same order under any rules."""
        market = self.market
        fields = type(market.rules).model_fields
        # The rules may hold what a seat must not know, so only its briefing is shown.
        terms = tuple(
            (name_of(key), _in_words(value), (key in fields and fields[key].description) or "")
            for key, value in market.briefing(seat).items()
            if len(_in_words(value)) <= _TERM_CHARACTERS
        )
        task = (
            f"You hold one of {market.seats} seats in an electricity market. In each period "
            "everyone makes an offer without seeing the others', and then the market clears. "
            "Your aim is to earn as much as you can."
        )
        return [
            Topic("Your task", (task,)),
            Topic("Your role", (f"Your seat is that of a {market.roles[seat]}.",)),
            Topic("Your terms", table=(("Term", "Value", "Meaning"), *terms)),
            Topic("What you see before you offer", table=_glossary(market.observation_columns)),
            Topic("What you learn afterwards", table=_glossary(market.result_columns)),
        ]

    def quiz(self, seat: int) -> list[Question]:
        seats = self.market.seats
        return [
            Question(
                "How many seats does your market have, your own included?",
                str(seats),
                (str(seats + 1), str(2 * seats + 2)),
                "See “Your task” in the instructions.",
            ),
            Question(
                "Do you see the others' offers for a period before you make yours?",
                "No",
                ("Yes",),
                "See “Your task” in the instructions.",
            ),
        ]

    def derive(self, totals: Row) -> Row:
        return {}

    def offer_columns(self) -> dict[str, str]:
        """Columns that spell an offer out in an export."""
        return {}

    def offer_cells(self, offer: PlainOffer) -> dict[str, Any]:
        return {}

    def timelines(self) -> list[Timeline]:
        totals = self.market.total_columns
        price = next((column for column in totals if "price" in column), None)
        columns = sorted(totals.items(), key=lambda each: each[0] != price)
        return [
            Timeline(name_of(column), meaning, {column: name_of(column)})
            for column, meaning in columns[:_MOST_TIMELINES]
        ]

    def measures(self, totals: Mapping[str, float], sums: Mapping[str, float]) -> list[Measure]:
        """From means a period: of the total and derived columns, and of `summed_results`."""
        earnings = figure(sums["earnings"] / self.market.seats)
        return [
            *(
                Measure(name_of(column), figure(totals[column]), meaning)
                for column, meaning in self.market.total_columns.items()
                if column in totals
            ),
            Measure("Earnings", earnings, "Of one seat in one period, $"),
        ]

    def period_charts(self, offers: Sequence[PlainOffer], totals: Row) -> list[Chart]:
        supply = self.supply(offers)
        return [Chart("Supply curve", "MW", "$ a MWh", [supply])] if supply.points else []

    def supply(self, offers: Sequence[PlainOffer]) -> Series:
        steps = [step for each in enumerate(offers) for step in self.market.offer_curve(*each)]
        return Series("Offers", staircase(sorted(steps, key=lambda step: step[1])))

    def describe_offer(self, seat: int, offer: PlainOffer) -> str:
        return textwrap.shorten(_in_words(offer), _OFFER_CHARACTERS, placeholder=" …")


def name_of(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _glossary(columns: Mapping[str, str]) -> tuple[tuple[str, ...], ...]:
    """Numbered columns, such as one for each hour, share a row."""
    families: dict[str, list[str]] = {}
    for name in columns:
        families.setdefault(re.sub(r"\d+", "#", name), []).append(name)
    rows = (
        (name_of(first), f"{columns[first]}{f'. Likewise {len(rest)} more' if rest else ''}")
        for first, *rest in families.values()
    )
    return (("Name", "Meaning"), *rows)


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    if isinstance(value, dict):
        return ", ".join(f"{key} {_in_words(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(map(_in_words, value))
    return "none" if value is None else str(value)
