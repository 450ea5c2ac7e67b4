"""The shapes and costs that the paper names but does not give. All are this project's own."""

from collections.abc import Callable

HOURS = 24
#: Trading for a delivery day opens this many hours before that day begins.
WEEK = 168

#: MMBtu a MWh, and $ a MMBtu.
HEAT_RATES = {"steam turbine": 10.0, "combined cycle": 7.5, "combustion turbine": 11.0}
FUEL_PRICES = {"coal": 2.2, "gas": 3.6, "oil": 5.0}


def _hourly(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split()))


#: Percent of a buyer's peak, by season and type of customer.
LOAD_SHAPES = {
    "summer": {
        "commercial": _hourly(
            "45 43 42 42 43 48 58 70 82 90 95 98 99 100 100 99 96 88 76 68 62 56 51 47"
        ),
        "industrial": _hourly(
            "80 79 79 79 80 84 91 96 99 100 100 100 98 100 100 98 95 91 88 86 85 84 82 81"
        ),
        "retail": _hourly(
            "52 47 44 42 42 45 52 58 61 64 68 73 78 84 90 95 99 100 98 94 89 81 70 60"
        ),
    },
    "winter": {
        "commercial": _hourly(
            "48 47 47 47 49 56 70 86 97 100 99 97 95 94 93 92 92 90 80 71 64 58 53 50"
        ),
        "industrial": _hourly(
            "82 81 81 81 82 86 93 98 100 100 99 99 97 98 98 97 96 93 90 88 87 85 84 83"
        ),
        "retail": _hourly(
            "52 49 48 48 51 61 78 88 83 74 69 66 64 63 64 69 82 96 100 98 92 82 70 59"
        ),
    },
}

#: What each hour has cost in the past, $ a MWh.
HISTORIC_PRICES = {
    "summer": _hourly("31 29 28 28 28 30 33 37 41 44 47 50 52 54 55 55 54 52 48 45 42 39 35 33"),
    "winter": _hourly("30 29 28 28 29 33 40 46 47 44 42 40 39 38 38 40 44 49 50 47 43 39 35 32"),
}

#: A buyer's desperation, from 0 to 1, by the share of the trading week that has gone.
BUYER_DESPERATION: dict[str, Callable[[float], float]] = {
    "desperate": lambda gone: 1 - (1 - gone) ** 3,
    "even-handed": lambda gone: gone**2 * (3 - 2 * gone),
    "greedy": lambda gone: gone**3,
}

#: Desperation at the start and at the end, for the same three agents in a seller's seat.
SELLER_DESPERATION = {"desperate": (0.5, 1.0), "even-handed": (0.0, 1.0), "greedy": (0.0, 0.5)}
