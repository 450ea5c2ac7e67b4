"""The five types, and the six mixes of rivals that tell them apart (Oh et al., section 6)."""

from collections import Counter
from collections.abc import Iterable
from itertools import cycle, islice

#: From the least speculative to the most.
TYPES = ("MC", "WS", "SS", "SS2", "SS3")

SCENARIOS = (
    ("WS", "WS", "WS", "WS", "MC"),
    ("WS", "WS", "WS", "MC", "MC"),
    ("SS", "SS", "SS", "SS", "MC"),
    ("SS", "SS", "SS", "MC", "MC"),
    ("SS", "WS", "WS", "MC", "MC"),
    ("SS", "WS", "MC", "MC", "MC"),
)

#: People take this many periods to learn the game, and those are left out of their labels.
LEARNING_PERIODS = 10


def rivals_in(scenario: tuple[str, ...], seats: int) -> list[str]:
    """A scenario's rivals for a market of any size, in about the same proportions."""
    if seats - 1 > len(scenario):
        return list(islice(cycle(scenario), seats - 1))
    return [scenario[len(scenario) * (2 * at + 1) // (2 * seats - 2)] for at in range(seats - 1)]


def mix_name(rivals: Iterable[str]) -> str:
    """Such as `4 WS + 1 MC`."""
    return " + ".join(f"{count} {name}" for name, count in Counter(rivals).items()) or "alone"
