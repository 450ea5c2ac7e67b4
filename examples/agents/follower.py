"""Prices its two dearest blocks just under the last price."""


def offer(view):
    prices = [block.cost for block in view.blocks]
    if view.history:
        last = view.history[-1].price
        prices[-2:] = [max(cost, last - 1) for cost in prices[-2:]]
    return prices
