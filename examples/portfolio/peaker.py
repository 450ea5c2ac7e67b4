"""Offers at cost, but asks much more in the hours when little capacity is spare."""


def offer(view):
    day = []
    for load in view.forecasts:
        markup = 30 if load > 0.7 * view.market_capacity else 0
        day.append([min(block.cost + markup, view.price_cap) for block in view.blocks])
    return day
