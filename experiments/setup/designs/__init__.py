"""What people are told about each market design. A design with no guide gets the general one."""

from experiments.setup.designs.blocks.guide import BlockGuide
from experiments.setup.designs.dutch import DutchGuide
from experiments.setup.designs.general import Guide
from market.protocol import Market

GUIDES: dict[str, type[Guide]] = {"blocks": BlockGuide, "dutch": DutchGuide}


def guide_to(market: Market) -> Guide:
    return GUIDES.get(market.rules.market, Guide)(market)
