"""Asks a high markup until it is mitigated, and then stays at the cap for a week."""


def offer(view):
    if any(day.mitigated for day in view.history[-7:]):
        return view.mitigation_cap
    return min(0.3, view.max_markup)
