"""What people are told about the Dutch auctions."""

from experiments.debrief.charts import Chart, Series
from experiments.setup.designs.general import Guide, Preview, Question, Timeline, Topic
from experiments.web.filters import money

_COLLISIONS = {
    "pro-rata": "they are cut in proportion, but not below the smallest deal",
    "largest-first": "the largest are served first",
}


class DutchGuide(Guide):
    title = "Dutch auctions"

    def preview(self) -> Preview:
        market = self.market
        own = [market.briefing(seat) for seat in range(market.seats)]
        sessions, facts = own[0]["sessions"], {}
        for role, amount in (("seller", "Capacity"), ("buyer", "Peak load")):
            facts[f"{role.capitalize()}s"] = str(market.roles.count(role))
            facts[amount] = f"{sum(each['mw'] for each in own if each['role'] == role):,.0f} MW"
        facts["Periods to a delivery day"] = str(sessions)
        prices = [Series("Historic", list(enumerate(own[0]["historic"])))]
        chart = Chart("Historic prices", "Hour of the delivery day", "$ a MWh", prices)
        cut_short = f"The last week is cut short: give a multiple of {sessions} periods."
        return Preview(facts, [chart], [cut_short] if market.periods % sessions else [])

    def instructions(self, seat: int) -> list[Topic]:
        own = self.market.briefing(seat)
        sells, worth = own["role"] == "seller", money(own["worth"], 2)
        position = (
            f"You can sell {own['mw']:,g} MW in every hour. Each MWh that you sell costs you "
            f"{worth}, and earns you its price."
            if sells
            else f"Your load peaks at about {own['mw']:,g} MW. Each MWh that you buy for it earns "
            f"you {worth}, less its price."
        )
        task = (
            f"You are a {own['role']} in a market of {own['sellers']} selling and {own['buyers']} "
            "buying, with no auctioneer. Each of a delivery day's 24 hours is traded by itself, in "
            f"{own['sessions']} periods over the week before. What is not traded by then earns "
            "nothing."
        )
        auctions = (
            "An auction posts an opening price. At each later posting the price moves by a step "
            "that everyone knows: down in a seller's auction, and up in a buyer's. So a bidder who "
            "waits gets a better price, unless others take the power first or the auction closes."
        )
        offer = (
            f"You run auctions, and post every {own['interval']} hours. You choose the opening "
            "price, the step and a reserve price. An auction closes when its price would pass "
            "your reserve."
            if own["auctions"]
            else f"You bid. For each hour you choose a reserve price: the "
            f"{'least that you take' if sells else 'most that you pay'}, with transmission. Your "
            "bids go to the best auctions within it."
        )
        deals = (
            f"If bids exceed what is posted, {_COLLISIONS[own['collisions']]}. A bidder may "
            "overbook, by bidding for more than it needs. If it then wins too much, it refuses the "
            "surplus and forfeits the step for each MW of it.",
            "The bidder pays for transmission. A deal is cut or rejected if a line cannot carry "
            f"it, and an outage can undo it. You are in {own['zone']}.",
        )
        lines = [
            (f"{line['start']} and {line['end']}", f"{line['mw']:,g} MW", money(line["charge"], 2))
            for line in own["lines"]
        ]
        table = (("Line between", "Limit", "Charge a MWh"), *lines) if lines else ()
        return [
            Topic("Your task", (task, position)),
            Topic("The auctions", (auctions,)),
            Topic("Your offer", (offer, "Nobody else ever sees your reserve price.")),
            Topic("From bids to deals", deals, table),
        ]

    def quiz(self, seat: int) -> list[Question]:
        return [
            Question(
                "A seller's auction posts $50 with a step of $3, and nobody bids. What does it "
                "post next, if its reserve is $40?",
                "$47",
                ("$53", "$40"),
                "See “The auctions” in the instructions.",
            ),
            Question(
                "Who sees your reserve price?",
                "Only you",
                ("Those who trade with you", "Everyone"),
                "See “Your offer” in the instructions.",
            ),
            Question(
                "Who pays for transmission?",
                "The bidder",
                ("Whoever runs the auction", "Both, in equal parts"),
                "See “From bids to deals” in the instructions.",
            ),
        ]

    def timelines(self) -> list[Timeline]:
        return [
            Timeline("Mean price of the deals", "$ a MWh", {"price": "Price"}),
            Timeline("Load under contract", "Percent", {"committed": "Committed"}),
            Timeline("Power traded", "MWh", {"traded": "Recorded", "undone": "Undone by outages"}),
        ]
