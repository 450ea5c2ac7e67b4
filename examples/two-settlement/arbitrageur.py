"""Trades day-ahead only at a price that beats the recent real-time ones, in either role."""

from statistics import fmean


def offer(view):
    recent = [past.real_time_price for past in view.history[-5:] if past.real_time_price]
    expected = min(fmean(recent or [view.retail_price]), view.price_cap)
    if view.role == "buyer":
        return {"mw": min(view.forecasts.smoothing, view.mw), "price": expected}
    return {"mw": view.mw, "price": max(expected, view.cost), "real_time_price": view.cost}
