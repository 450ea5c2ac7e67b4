"""Tosses a coin each period: offer at cost, or ask a high price for the two dearest blocks."""

import random


def offer(view):
    prices = [block.cost for block in view.blocks]
    if random.random() < 0.5:
        prices[-2:] = [random.uniform(0.85, 1) * view.price_cap for _ in prices[-2:]]
    return prices
