"""What a company sees and learns, and where each number stands."""

from market.portfolio.rules import HOURS

_HOURS = range(1, HOURS + 1)

OBSERVATIONS = {"forecast": "The day's mean forecast load, MW"} | {
    f"forecast_{hour}": f"Forecast load in hour {hour}, MW" for hour in _HOURS
}
_PRICE = "The mean of the day's prices, weighted by the energy sold, $ a MWh"
_HOURLY_PRICES = {f"price_{hour}": f"The price in hour {hour}, $ a MWh" for hour in _HOURS}
_HEADLINES = {
    "earnings": "The day's revenue less its cost and penalty, $",
    "price": _PRICE,
    "dispatched": "The energy that the company sold, MWh",
    "share": "The company's part of all the energy sold, %",
}
ACCOUNTS = {
    "revenue": "Payment for the energy, $",
    "cost": "Its cost in fuel, CO₂, and operation and maintenance, $",
    "penalty": "What is held back so that an agent's fault never pays, $",
}
TOTALS = {
    "forecast": OBSERVATIONS["forecast"],
    "load": "The day's mean actual load, MW",
    "price": _PRICE,
    "highest_price": "The price in the day's dearest hour, $ a MWh",
    "cost": "The cost of all the energy sold, $",
    "unserved": "Load that could not be met, MWh",
}

#: Places among the results.
EARNINGS, PRICE, DISPATCHED, SHARE = range(len(_HEADLINES))
FIRST_HOUR = len(_HEADLINES)
FIRST_BLOCK = FIRST_HOUR + HOURS


def results(blocks: int) -> dict[str, str]:
    sold = {f"sold_{at}": f"The energy sold from block {at}, MWh" for at in range(1, blocks + 1)}
    return _HEADLINES | _HOURLY_PRICES | sold | ACCOUNTS
