"""Asks just under the cap for everything. Its rivals are grateful."""


def offer(view):
    return [0.98 * view.price_cap] * len(view.blocks)
