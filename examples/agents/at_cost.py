"""Offers everything at cost, and gains whenever others raise the price."""


def offer(view):
    return [block.cost for block in view.blocks]
