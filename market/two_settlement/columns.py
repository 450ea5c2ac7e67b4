"""What a trader sees and learns, and where each number stands."""

#: In the order in which mixed forecasting deals them.
METHODS = {
    "moving_average": "the mean of its latest demands",
    "smoothing": "exponential smoothing",
    "mean": "the mean of all its demands so far",
    "random": "a random draw",
}
OBSERVATIONS = {
    "load_forecast": "The whole market's load, forecast by exponential smoothing, MW",
    "forecast": "A buyer's forecast of its demand by its own method, MW",
    "value": "The price on a buyer's demand curve at that forecast, $ a MWh",
} | {f"forecast_{name}": f"A buyer's forecast by {how}, MW" for name, how in METHODS.items()}

_PUBLIC = {
    "day_ahead_price": "The last accepted day-ahead offer, $ a MWh; blank if nothing traded",
    "real_time_price": "The last accepted real-time offer, $ a MWh; blank if nothing traded",
    "day_ahead_volume": "All that was traded day-ahead, MW",
    "real_time_volume": "All that was traded in real time, MW",
    "load": "All the buyers' real demand, MW",
}
HISTORY = {
    "earnings": "A seller's revenue less its cost, or a buyer's retail income less its bill, $",
    "day_ahead_mw": "What the seat sold or bought day-ahead, MW",
    "real_time_mw": "What the seat sold or bought in real time, MW",
    "demand": "A buyer's real demand, MW",
} | _PUBLIC
RESULTS = HISTORY | {"penalty": "What is held back so that an agent's fault never pays, $"}
TOTALS = {
    "price": "The mean price of all that was traded in both markets, $ a MWh",
    **_PUBLIC,
    "surplus": "Bought day-ahead beyond a buyer's real demand, MW",
    "unserved": "Demand that real-time supply could not meet, MW",
    "cost": "The sellers' cost of all that they sold, $",
}

#: Places in a built-in agent's news.
FORECAST, VALUE = 1, 2
LAST_EARNINGS = len(OBSERVATIONS)
