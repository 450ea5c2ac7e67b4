"""Offers only about two thirds of its fair share at cost, and one more block near the cap."""


def offer(view):
    cheap = max(1, int(view.forecast / view.sellers / view.blocks[0].mw) - 1)
    prices = [block.cost for block in view.blocks[:cheap]] + [0.95 * view.price_cap]
    return (prices + [None] * len(view.blocks))[: len(view.blocks)]
