"""Takes any seat. It asks for a good price early in the week, and a little less each day."""


def offer(view):
    # +1 for a seller, who wants a high price, and -1 for a buyer.
    side = 1 if view.role == "seller" else -1
    margin = side * 0.2 * view.hours_left / 168
    if view.hours_left <= 24:
        margin = -side * 0.2
    no_loss = max if view.role == "seller" else min
    prices = [
        min(no_loss(historic * (1 + margin), view.worth), view.price_cap)
        for historic in view.historic
    ]
    if view.auctions:
        step = [price * view.interval / 500 for price in prices]
        return {"price": prices, "step": step, "reserve": min(view.worth, view.price_cap)}
    return {"reserve": prices}
