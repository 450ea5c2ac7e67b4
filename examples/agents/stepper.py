"""Offers (MW, price) steps: most of its fair share for nothing, and the next 15% near the cap."""


def offer(view):
    capacity = sum(block.mw for block in view.blocks)
    share = min(view.forecast / view.sellers, capacity)
    return [(0.85 * share, 0), (0.15 * share, 0.93 * view.price_cap)]
