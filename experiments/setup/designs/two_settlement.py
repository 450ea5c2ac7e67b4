"""What people are told about the day-ahead and real-time markets, and the paper's monitor."""

from collections.abc import Sequence
from typing import Any

from experiments.debrief.charts import Chart, Series
from experiments.setup.designs.general import Guide, Question, Timeline, Topic
from experiments.web.filters import money
from market.protocol import PlainOffer
from market.stepwise import Row
from market.two_settlement.monitor import curves


class TwoSettlementGuide(Guide):
    has_monitor = True

    def instructions(self, seat: int) -> list[Topic]:
        own = self.market.briefing(seat)
        task = (
            f"You are a {own['role']} in a market of {own['sellers']} selling and {own['buyers']} "
            "buying. In each period, one hour's power is traded twice: a day ahead, and again in "
            "real time, when demand is known. Nobody sees the others' offers."
        )
        if own["role"] == "seller":
            position = (
                f"You have {own['mw']:,g} MW. Each MWh that you sell costs you "
                f"{money(own['cost'], 2)}, and earns you its market's price."
            )
        else:
            position = (
                f"Your customers use about {own['usual_demand']:,g} MW, and pay you "
                f"{money(own['retail_price'], 2)} a MWh. You earn that, less what you pay for "
                "power. You see forecasts of their demand before you bid."
            )
        ahead = (
            "Each seller offers some MW at a price, and each buyer bids for some MW at a price, "
            f"up to {money(own['price_cap'], 2)} a MWh. The cheapest offers meet the highest bids "
            "for as long as the bid is at least the offer. The last accepted seller sets the price "
            "for everyone. Equal prices share in proportion.",
            "A buyer pays for all that it buys, even if its customers then use less.",
        )
        now = (
            "Each seller offers all that it has left, at a second price. Each buyer takes the rest "
            "of its demand, whatever the price. Again the last accepted seller sets the price. If "
            "supply falls short, the buyers share the shortage."
        )
        return [
            Topic("Your task", (task, position)),
            Topic("The day-ahead market", ahead),
            Topic("The real-time market", (now,)),
        ]

    def quiz(self, seat: int) -> list[Question]:
        return [
            Question(
                "Day-ahead, two sellers offer 10 MW each, at $20 and $30. A buyer bids $50 for "
                "15 MW. What is the price?",
                "$30",
                ("$20", "$50"),
                "See “The day-ahead market” in the instructions.",
            ),
            Question(
                "A buyer gets 40 MW day-ahead, and its demand turns out to be 55 MW. What does it "
                "buy in real time?",
                "15 MW, at any price",
                ("15 MW, if the price is below its bid", "Nothing"),
                "See “The real-time market” in the instructions.",
            ),
        ]

    def offer_columns(self) -> dict[str, str]:
        return {
            "offer_mw": "Offered or bid for day-ahead, MW",
            "offer_price": "The price of that offer or bid, $ a MWh",
            "offer_real_time_price": "A seller's price for all that is left, $ a MWh",
        }

    def offer_cells(self, offer: PlainOffer) -> dict[str, Any]:
        return {name: offer.get(name.removeprefix("offer_")) for name in self.offer_columns()}

    def describe_offer(self, seat: int, offer: PlainOffer) -> str:
        ahead = f"{offer['mw']:,g} MW at {money(offer['price'], 2)}"
        if self.market.roles[seat] == "buyer":
            return f"Bids for {ahead}"
        return f"Offers {ahead}, and the rest at {money(offer['real_time_price'], 2)}"

    def timelines(self) -> list[Timeline]:
        markets = {"day_ahead": "Day-ahead", "real_time": "Real time"}
        prices, volumes = (
            {f"{market}_{column}": name for market, name in markets.items()}
            for column in ("price", "volume")
        )
        return [
            Timeline("Prices", "$ a MWh", prices),
            Timeline("Volumes", "MW", volumes | {"load": "Load"}),
        ]

    def period_charts(self, offers: Sequence[PlainOffer], totals: Row) -> list[Chart]:
        return [
            Chart(
                title,
                "MW",
                "$ a MWh",
                [Series("Supply", supply), Series("Demand", demand), Series("Cleared", dot, True)],
            )
            for title, supply, demand, dot in curves(self.market, offers, totals)
        ]
