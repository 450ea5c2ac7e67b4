"""Trades day-ahead, at a small markup or for its whole forecast. It can take either role."""


def offer(view):
    if view.role == "buyer":
        return {"mw": min(view.forecast, view.mw), "price": view.value}
    return {
        "mw": view.mw,
        "price": min(1.2 * view.cost, view.price_cap),
        "real_time_price": min(1.5 * view.cost, view.price_cap),
    }
