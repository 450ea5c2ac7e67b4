"""Asks a high price for the block that holds its fair share, and withholds the rest."""


def offer(view):
    share = view.forecast / view.sellers
    prices, offered = [], 0
    for block in view.blocks:
        if offered + block.mw < share:
            prices.append(block.cost)
        elif offered < share:
            prices.append(0.97 * view.price_cap)
        else:
            prices.append(None)
        offered += block.mw
    return prices
