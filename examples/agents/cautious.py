"""Covers its fair share at cost, and asks a high price for whatever lies beyond."""


def offer(view):
    share = view.forecast / view.sellers
    prices, offered = [], 0
    for block in view.blocks:
        prices.append(block.cost if offered < share else 0.9 * view.price_cap)
        offered += block.mw
    return prices
