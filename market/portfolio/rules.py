"""The settings of the market for companies with portfolios."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from market.auction import MAX_PRICE
from market.learning.rules import LearningTerms
from market.load import FAR_BEYOND, MAX_MW
from market.portfolio.units import PAPER_UNITS, Block, FirstBlock, Unit
from market.rules import MAX_PERIODS, MAX_SELLERS, Rules, Section

HOURS = 24
MAX_UNITS = 12
MAX_BLOCKS = 60

_COAL, _CYCLE, _TURBINE = (unit.name for unit in PAPER_UNITS)
#: Dealt to the seats in turn.
_USUAL_COMPANIES = (
    (_COAL, _CYCLE),
    (_COAL, _TURBINE),
    (_CYCLE, _CYCLE),
    (_COAL, _COAL),
    (_CYCLE, _TURBINE),
    (_COAL, _CYCLE),
)

Price = Annotated[
    float, Field(ge=0, le=MAX_PRICE, strict=True), AfterValidator(lambda price: round(price, 2))
]
Part = Annotated[float, Field(ge=0, le=1, strict=True)]


class DailyLoad(Section):
    mean: float | None = Field(
        None, gt=0, le=MAX_MW, strict=True, description="Mean load, MW; or 60% of all capacity"
    )
    spread: float | None = Field(
        None, ge=0, strict=True, description="A day's forecast either way, MW; or 10% of the mean"
    )
    error: float | None = Field(
        None, ge=0, strict=True, description="The largest forecast error, MW; or 2% of the mean"
    )
    swing: Part = Field(0.25, description="How far the peak hour lies above its day's mean, 0 to 1")

    def levels(self, capacity: float) -> tuple[float, float, float]:
        """The mean, spread and error in MW."""
        mean = 0.6 * capacity if self.mean is None else self.mean
        spread = 0.1 * mean if self.spread is None else self.spread
        return mean, spread, 0.02 * mean if self.error is None else self.error


class PortfolioRules(Rules):
    market: Literal["portfolio"] = "portfolio"
    periods: int = Field(30, ge=1, le=MAX_PERIODS, strict=True, description="Days in a game")
    price_cap: Price = Field(180, description="The highest price that may be offered, $ a MWh")
    companies: tuple[tuple[str, ...], ...] | None = Field(
        None, max_length=MAX_SELLERS, description="For each seat, a list of its units' names"
    )
    units: tuple[Unit, ...] = Field(
        PAPER_UNITS, max_length=200, description="The kinds of unit that companies may own"
    )
    co2_price: Price = Field(25, description="$ a tonne, for units that state their emissions")
    first_block: FirstBlock = Field(
        "average", description="A first block costs its average heat rate, or what the next does"
    )
    hourly_offers: bool = Field(True, description="Let each hour have prices of its own")
    small_step: Price = Field(1, description="The basic strategies' small step, $ a MWh")
    large_step: Price = Field(10, description="The basic strategies' large step, $ a MWh")
    markup: Price = Field(5, description="What the MARKUP agent adds to cost, $ a MWh")
    fipp_step: Part = Field(0.05, description="The part by which FIPP moves a price, 0 to 1")
    pwsr_share: Part = Field(0.25, description="The part of the reserve that PWSR withholds")
    load: DailyLoad = DailyLoad()
    learning: LearningTerms = LearningTerms()

    @model_validator(mode="before")
    @classmethod
    def _count_companies(cls, data: dict[str, Any]) -> dict[str, Any]:
        companies = data.get("companies")
        if isinstance(companies, list | tuple) and 1 <= len(companies) <= MAX_SELLERS:
            return {"sellers": len(companies)} | data
        return data

    @model_validator(mode="after")
    def _companies_are_sound(self) -> Self:
        for name, count in Counter(unit.name for unit in self.units).items():
            if count > 1:
                raise ValueError(f"{count} of the 'units' are named '{name}'")
        if self.companies is not None and len(self.companies) != self.sellers:
            raise ValueError(
                f"'companies' lists {len(self.companies)}, but there are {self.sellers} sellers"
            )
        kinds = self._kinds()
        for number, names in enumerate(self.units_by_seat, 1):
            if not 1 <= len(names) <= MAX_UNITS:
                raise ValueError(
                    f"company {number} has {len(names)} units; it may have 1 to {MAX_UNITS}"
                )
            if unknown := [name for name in names if name not in kinds]:
                raise ValueError(
                    f"company {number} owns '{unknown[0][:40]}', "
                    f"but the units are {', '.join(kinds)}"
                )
        return self

    @model_validator(mode="after")
    def _blocks_and_load_fit(self) -> Self:
        companies = self.blocks_by_seat
        for seat, blocks in enumerate(companies):
            if len(blocks) > MAX_BLOCKS:
                raise ValueError(
                    f"company {seat + 1} has {len(blocks)} blocks, and the most is {MAX_BLOCKS}"
                )
            dearest = max(blocks, key=lambda block: block.cost)
            if dearest.cost > self.price_cap:
                raise ValueError(
                    f"a block of '{self.units_by_seat[seat][dearest.unit]}' costs "
                    f"{dearest.cost:g}, which is above 'price_cap' ({self.price_cap:g})"
                )
        capacity = sum(block.mw for blocks in companies for block in blocks)
        if capacity > MAX_MW:
            raise ValueError(f"the companies own {capacity:,.0f} MW, and the most is {MAX_MW:,}")
        mean, spread, error = self.load.levels(capacity)
        if spread + error > mean:
            raise ValueError(
                f"'load': spread ({spread:g}) and error ({error:g}) add up to more than "
                f"the mean ({mean:g})"
            )
        if mean > FAR_BEYOND * capacity:
            raise ValueError(
                f"'load.mean' ({mean:,g} MW) is far beyond the companies' {capacity:,g} MW"
            )
        return self

    @property
    def units_by_seat(self) -> tuple[tuple[str, ...], ...]:
        usual = _USUAL_COMPANIES
        return self.companies or tuple(usual[seat % len(usual)] for seat in range(self.sellers))

    @property
    def blocks_by_seat(self) -> tuple[tuple[Block, ...], ...]:
        """Each company's blocks, unit by unit."""
        costed = {
            name: unit.costed_blocks(self.co2_price, self.first_block)
            for name, unit in self._kinds().items()
        }
        return tuple(
            tuple(Block(*block, unit) for unit, name in enumerate(names) for block in costed[name])
            for names in self.units_by_seat
        )

    def _kinds(self) -> dict[str, Unit]:
        """The paper's units can always be named, unless the rules define them anew."""
        return {unit.name: unit for unit in (*PAPER_UNITS, *self.units)}
