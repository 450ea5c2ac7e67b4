"""A buyer that bids. It waits while the board holds plenty, and overbooks on the last day."""


def offer(view):
    most = min(view.worth, view.price_cap)
    if view.hours_left <= 24:
        return {"reserve": most, "overbook": 50}
    reserve = []
    for needed, best, posted in zip(view.open, view.best, view.posted, strict=True):
        running_out = best is not None and posted < 2 * needed
        reserve.append(min(best, most) if running_out else None)
    return {"reserve": reserve}
