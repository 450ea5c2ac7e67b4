"""Offers at cost, but saves the standby cost of blocks far beyond its fair share."""


def offer(view):
    needed = 1.1 * view.forecast / view.sellers
    prices, offered = [], 0
    for block in view.blocks:
        prices.append(block.cost if offered < needed else None)
        offered += block.mw
    return prices
