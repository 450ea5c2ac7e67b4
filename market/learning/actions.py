"""From a learner's numbers to an offer."""

from market.arrays import Floats

#: A number above this withholds its block.
WITHHOLD_ABOVE = 0.9


def prices_from_action(action: Floats, low: float, high: float) -> list[float | None]:
    """Each number from 0 to `WITHHOLD_ABOVE` becomes a price from `low` to `high`."""
    return [
        None if part > 1 else min(low + part * (high - low), high)
        for part in (action / WITHHOLD_ABOVE).tolist()
    ]
