"""Marks up on days of high load, unless it buys more than its unit can make."""


def offer(view):
    peaks = sorted(day.peak for day in view.history)
    is_tight = bool(peaks) and view.peak > peaks[len(peaks) // 2]
    if view.serves > view.unit.capacity or not is_tight:
        return 0
    return {"markup": min(0.2, view.max_markup), "reserve": min(2, view.max_reserve_markup)}
