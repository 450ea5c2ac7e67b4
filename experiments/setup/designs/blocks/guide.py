"""The block auction's preview and debrief, measured against offering everything at cost."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, cast

from experiments.debrief.charts import Chart, Series, figure, staircase
from experiments.setup.designs.blocks import teaching
from experiments.setup.designs.general import Guide, Measure, Preview, Question, Timeline, Topic
from experiments.web.filters import money
from market.blocks.rules import BlockRules
from market.protocol import Market, PlainOffer
from market.stepwise import Row

_MOST_POINTS = 400


class BlockGuide(Guide):
    has_labels = True
    summed_results = ("earnings", "fuel")
    derived_columns = {
        "competitive_price": "The cost of the dearest block needed to meet the load, $ a MWh",
        "withheld": "Capacity that was not offered, MW",
        "least_fuel": "Fuel cost of serving the load from the cheapest blocks, $",
    }

    def __init__(self, market: Market) -> None:
        super().__init__(market)
        self.rules = cast(BlockRules, market.rules)
        blocks = (block for seat in self.rules.blocks_by_seat for block in seat)
        self._merit = [(b.mw, b.cost) for b in sorted(blocks, key=lambda block: block.cost)]
        self._reach = [round(mw, 3) for mw in accumulate(mw for mw, _ in self._merit)]
        self._fuel = list(accumulate(mw * cost for mw, cost in self._merit))
        self._capacity = self._reach[-1]

    def instructions(self, seat: int) -> list[Topic]:
        return teaching.instructions(self.rules, seat, drawn_load=self.market.load is None)

    def quiz(self, seat: int) -> list[Question]:
        return teaching.quiz(self.rules, seat)

    def preview(self) -> Preview:
        rules, series = self.rules, self.market.load
        reach = rules.load.spread + rules.load.error
        loads = series.load if series else (rules.load.mean - reach, rules.load.mean + reach)
        low, high = min(loads), max(loads)
        lines = [
            Series("Cost", staircase(self._merit)),
            Series("Lowest load", [(low, 0), (low, rules.price_cap)]),
            Series("Highest load", [(high, 0), (high, rules.price_cap)]),
        ]
        charts = [Chart("Cost and load", "MW", "$ a MWh", lines)]
        warnings = []
        if series:
            points = list(enumerate(series.load, 1))[:: len(series.load) // _MOST_POINTS + 1]
            charts.append(Chart("Load", "Period", "MW", [Series("Load", points)]))
        if high > self._capacity:
            warnings.append("Load can exceed the capacity, so some of it may go unserved.")
        prices = (money(self._merit[self._last_needed(load)][1]) for load in (low, high))
        facts = {
            "Capacity": f"{figure(self._capacity)} MW",
            "Load": f"{low:,.0f} to {high:,.0f} MW",
            "Competitive price": " to ".join(dict.fromkeys(prices)),
        }
        return Preview(facts, charts, warnings)

    def derive(self, totals: Row) -> Row:
        served = min(totals["load"] or 0, self._capacity)
        last = self._last_needed(served)
        cost = self._merit[last][1]
        return {
            "competitive_price": cost,
            "withheld": round(self._capacity - (totals["offered"] or 0), 3),
            "least_fuel": round(self._fuel[last] - (self._reach[last] - served) * cost, 5),
        }

    def offer_columns(self) -> dict[str, str]:
        return {
            f"price_{block}": f"The price asked for block {block}, $ a MWh; blank if it was "
            "withheld, or if the offer was made in steps"
            for block in range(1, len(self.rules.blocks_by_seat[0]) + 1)
        }

    def offer_cells(self, offer: PlainOffer) -> dict[str, Any]:
        prices = enumerate(offer, 1)
        return {f"price_{block}": price for block, price in prices if not isinstance(price, list)}

    def timelines(self) -> list[Timeline]:
        prices = {"price": "Price", "competitive_price": "Competitive price"}
        return [
            Timeline("Prices", "$ a MWh", prices),
            Timeline("Withholding", "MW", {"withheld": "Withheld", "recalled": "Recalled"}),
        ]

    def measures(self, totals: Mapping[str, float], sums: Mapping[str, float]) -> list[Measure]:
        price, competitive = totals["price"], totals["competitive_price"]
        return [
            Measure("Price", money(price, 2), "The mean over the periods, a MWh."),
            Measure(
                "Competitive price",
                money(competitive, 2),
                "The cost of the dearest block needed to meet the load.",
            ),
            Measure(
                "Markup",
                _share(price - competitive, competitive),
                "How far the price lies above the competitive price.",
            ),
            Measure(
                "Withheld",
                _share(totals["withheld"], self._capacity),
                "The share of capacity that was not offered.",
            ),
            Measure(
                "Efficiency",
                _share(totals["least_fuel"], sums["fuel"]),
                "The least fuel cost that could have served the load, over the actual fuel cost.",
            ),
            Measure(
                "Earnings",
                money(sums["earnings"] / self.market.seats),
                "Of one seller in one period, agents included.",
            ),
        ]

    def period_charts(self, offers: Sequence[PlainOffer], totals: Row) -> list[Chart]:
        load, price = totals["load"] or 0, totals["price"] or 0
        lines = [
            self.supply(offers),
            Series("Cost", staircase(self._merit)),
            Series("Load", [(load, 0), (load, self.rules.price_cap)]),
            Series("Price", [(load, price)], dots=True),
        ]
        return [Chart("Supply curve", "MW", "$ a MWh", lines)]

    def describe_offer(self, seat: int, offer: PlainOffer) -> str:
        steps = self.market.offer_curve(seat, offer)
        return ", ".join(f"{figure(mw)} MW at ${figure(p)}" for mw, p in steps) or "All withheld"

    def _last_needed(self, load: float) -> int:
        return min(bisect_left(self._reach, load), len(self._reach) - 1)


def _share(part: float, whole: float) -> str:
    return f"{round(part / whole, 3) + 0:.1%}".replace("-", "−") if whole else "–"
