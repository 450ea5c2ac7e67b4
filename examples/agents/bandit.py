"""Learns how many blocks to price high, by trying each number and keeping what earns most."""

import random

# Module-level variables last for one game.
tries = [0, 0, 0]
mean_earnings = [0.0, 0.0, 0.0]
choice = 0


def offer(view):
    global choice
    if view.history:
        tries[choice] += 1
        mean_earnings[choice] += (view.history[-1].earnings - mean_earnings[choice]) / tries[choice]
    if view.period <= 15 or random.random() < 0.05:
        choice = view.period % 3
    else:
        choice = mean_earnings.index(max(mean_earnings))
    cheap = len(view.blocks) - choice
    high = 0.95 * view.price_cap
    return [block.cost if at < cheap else high for at, block in enumerate(view.blocks)]
