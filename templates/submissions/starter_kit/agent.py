"""Your agent. README.md lists what `view` holds."""


def offer(view):
    """Return a price for each block, or None to withhold it."""
    return [block.cost for block in view.blocks]
