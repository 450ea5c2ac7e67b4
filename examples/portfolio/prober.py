"""Asks more for each block that ran all of yesterday, and less, down to cost, for the others."""


def offer(view):
    if not view.history:
        return [block.cost for block in view.blocks]
    yesterday = view.history[-1]
    prices = []
    for block, price, sold in zip(view.blocks, yesterday.offers, yesterday.sold, strict=True):
        step = 2 if sold > 23 * block.mw else -2
        prices.append(min(max(price + step, block.cost), view.price_cap))
    return prices
