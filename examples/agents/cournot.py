"""Never asks more than cost. It raises the price by withholding from its fair-share block up."""


def offer(view):
    share = view.forecast / view.sellers
    prices, capacity = [], 0
    for block in view.blocks:
        capacity += block.mw
        prices.append(block.cost if capacity < share else None)
    return prices
