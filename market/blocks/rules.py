"""The block auction's settings."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from market.auction import MAX_PRICE
from market.errors import InputError
from market.load import MAX_MW, LoadRules
from market.rules import MAX_SELLERS, Rules, Section

MAX_BLOCKS = 50

_USUAL_SELLERS = 6
_USUAL_LOAD = {"mean": 470, "spread": 60, "error": 20}
_USUAL_SPECULATION = 75

Money = Annotated[
    float, Field(ge=0, le=MAX_PRICE, strict=True), AfterValidator(lambda value: round(value, 2))
]


class Block(Section):
    mw: float = Field(ge=0.001, le=MAX_MW, strict=True, description="Capacity, MW")
    cost: Money = Field(description="Fuel cost, $ a MWh")


Blocks = Annotated[
    tuple[Block, ...],
    Field(max_length=MAX_BLOCKS),
    AfterValidator(lambda blocks: tuple(sorted(blocks, key=lambda block: block.cost))),
]


class BlockRules(Rules):
    market: Literal["blocks"] = "blocks"
    pricing: Literal["last-accepted", "first-rejected", "pay-as-bid"] = Field(
        "last-accepted", description="Which price accepted offers are paid"
    )
    price_cap: Money = Field(80.0, description="The highest price that may be offered, $ a MWh")
    speculation_price: Money = Field(
        _USUAL_SPECULATION, description="The standardized speculators' high price, $ a MWh"
    )
    standby_cost: Money = Field(1, description="$ for each MW offered, dispatched or not")
    recall_cost: Money = Field(10, description="$ for each MW recalled")
    interest: float = Field(1000, ge=0, le=1e9, strict=True, description="$ a period")
    reveal_load: bool = Field(False, description="Tell sellers the actual load after each period")
    allow_steps: bool = Field(
        False, description="Let people choose the MW of their offers, as agents always may"
    )
    blocks: Blocks = Field(
        tuple(Block(mw=20, cost=cost) for cost in (20, 30, 40, 50, 60)),
        description="Each seller's blocks",
    )
    seller_blocks: tuple[Blocks, ...] | None = Field(
        None, description="For unequal sellers: one list of blocks a seat, in place of blocks"
    )
    load: LoadRules = LoadRules(**_USUAL_LOAD)

    @model_validator(mode="before")
    @classmethod
    def _follow_other_keys(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Defaults that depend on what was given. Wrong types are left for the fields to report."""
        data = dict(data)
        if isinstance(data.get("seller_blocks"), list):
            data.setdefault("sellers", len(data["seller_blocks"]))
        sellers, load = data.get("sellers", _USUAL_SELLERS), data.get("load", {})
        if isinstance(sellers, int) and 1 <= sellers <= MAX_SELLERS and isinstance(load, dict):
            data["load"] = _scale(_USUAL_LOAD, sellers / _USUAL_SELLERS) | load
        cap = data.get("price_cap")
        if isinstance(cap, int | float) and 0 <= cap < _USUAL_SPECULATION:
            data.setdefault("speculation_price", cap)
        return data

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.seller_blocks is not None and len(self.seller_blocks) != self.sellers:
            raise ValueError(
                f"'seller_blocks' has {len(self.seller_blocks)} lists for {self.sellers} sellers"
            )
        if not all(self.blocks_by_seat):
            raise ValueError("'blocks' is empty; each seller needs at least one")
        if len({len(blocks) for blocks in self.blocks_by_seat}) > 1:
            raise ValueError("each list in 'seller_blocks' needs the same number of blocks")
        dearest = max(blocks[-1].cost for blocks in self.blocks_by_seat)
        for name, price in (
            ("'speculation_price'", self.speculation_price),
            ("the cost of one of the 'blocks'", dearest),
        ):
            if price > self.price_cap:
                raise ValueError(f"{name} ({price:g}) is above 'price_cap' ({self.price_cap:g})")
        return self

    @property
    def blocks_by_seat(self) -> tuple[tuple[Block, ...], ...]:
        return self.seller_blocks or (self.blocks,) * self.sellers

    def with_sellers(self, sellers: int) -> Self:
        """These rules for another number of sellers, with load in proportion."""
        if self.seller_blocks is not None and sellers != self.sellers:
            raise InputError(f"the rules list blocks for {self.sellers} sellers, not {sellers}")
        load = _scale(self.load.model_dump(), sellers / self.sellers)
        return self.parse(self.as_data() | {"sellers": sellers, "load": load})


def _scale(load: dict[str, Any], factor: float) -> dict[str, float]:
    return {key: round(mw * factor, 6) for key, mw in load.items()}
