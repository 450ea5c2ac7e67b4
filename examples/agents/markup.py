"""Adds 8% to the cost of every block."""


def offer(view):
    return [min(block.cost * 1.08, view.price_cap) for block in view.blocks]
