"""What people are told about each market design. A design with no guide gets the general one."""

from experiments.setup.designs.blocks.guide import BlockGuide
from experiments.setup.designs.dutch import DutchGuide
from experiments.setup.designs.general import Guide
from experiments.setup.designs.two_settlement import TwoSettlementGuide
from market.protocol import Market

GUIDES: dict[str, type[Guide]] = {
    "blocks": BlockGuide,
    "two-settlement": TwoSettlementGuide,
    "dutch": DutchGuide,
}


def guide_to(market: Market) -> Guide:
    return GUIDES.get(market.rules.market, Guide)(market)
