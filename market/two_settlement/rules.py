"""The settings of the day-ahead and real-time markets."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from market.auction import MAX_PRICE
from market.errors import InputError
from market.load import FAR_BEYOND
from market.rules import MAX_PERIODS, MAX_SELLERS, Rules, Section

MAX_BUYERS = 1000
#: The most that a buyer may bid for, as a multiple of its usual demand.
BID_LIMIT = 2

Price = Annotated[
    float, Field(ge=0, le=MAX_PRICE, strict=True), AfterValidator(lambda price: round(price, 2))
]
Power = Annotated[
    float, Field(ge=0.1, le=50_000, strict=True), AfterValidator(lambda mw: round(mw, 3))
]
Swing = Annotated[float, Field(ge=0, le=0.4, strict=True)]


class Variation(Section):
    swing: Swing = Field(0.15, description="The part by which the load rises and falls, 0 to 0.4")
    cycle: int = Field(
        24, ge=2, le=MAX_PERIODS, strict=True, description="Periods from one peak to the next"
    )
    noise: Swing = Field(0.1, description="The part by which one buyer's demand strays, 0 to 0.4")


class Forecasting(Section):
    method: Literal["mixed", "mean", "moving-average", "smoothing", "random"] = Field(
        "mixed", description="How buyers forecast. Mixed deals the four methods in turn"
    )
    window: int = Field(3, ge=1, le=50, strict=True, description="Periods in the moving average")
    smoothing: float = Field(
        0.5, ge=0, le=1, strict=True, description="The newest demand's weight in smoothing, 0 to 1"
    )


class DemandCurve(Section):
    top_price: Price = Field(150, description="A buyer's price for its first MW, $ a MWh")
    kink: float = Field(
        0.6, gt=0, lt=BID_LIMIT, strict=True, description="The kink, as a part of usual demand"
    )
    kink_price: Price = Field(80, description="The price at the kink, $ a MWh")
    end_price: Price = Field(45, description="The price at twice the usual demand, $ a MWh")

    @model_validator(mode="after")
    def _never_rises(self) -> Self:
        if not self.top_price >= self.kink_price >= self.end_price:
            raise ValueError("the price may not rise from top_price to kink_price to end_price")
        return self


class TwoSettlementRules(Rules):
    market: Literal["two-settlement"] = "two-settlement"
    sellers: int = Field(3, ge=1, le=MAX_SELLERS, strict=True, description="Generators")
    buyers: int = Field(3, ge=1, le=MAX_BUYERS, strict=True, description="Wholesalers")
    periods: int = Field(30, ge=1, le=MAX_PERIODS, strict=True, description="Periods in a game")
    price_cap: Price = Field(150, description="The highest price in an offer or a bid, $ a MWh")
    retail_price: Price = Field(70, description="What buyers' customers pay, $ a MWh")
    costs: tuple[Price, ...] = Field(
        (20, 30, 40),
        min_length=1,
        max_length=MAX_SELLERS,
        description="Sellers' costs in $ a MWh, dealt in turn",
    )
    capacities: tuple[Power, ...] = Field(
        (100,), min_length=1, max_length=MAX_SELLERS, description="Sellers' MW, dealt in turn"
    )
    demands: tuple[Power, ...] = Field(
        (60,), min_length=1, max_length=MAX_BUYERS, description="Buyers' usual MW, dealt in turn"
    )
    random_periods: int = Field(
        10, ge=1, le=MAX_PERIODS, strict=True, description="Periods before SIGMOID starts to learn"
    )
    load: Variation = Variation()
    forecast: Forecasting = Forecasting()
    demand_curve: DemandCurve = DemandCurve()

    @model_validator(mode="after")
    def _sides_fit(self) -> Self:
        if (dearest := max(self.costs)) > self.price_cap:
            raise ValueError(
                f"'costs' has {dearest:g}, which is above 'price_cap' ({self.price_cap:g})"
            )
        capacity = sum(dealt(self.capacities, self.sellers))
        if (usual := sum(dealt(self.demands, self.buyers))) > FAR_BEYOND * capacity:
            raise ValueError(
                f"the buyers' 'demands' add up to {usual:,g} MW, far beyond the sellers' "
                f"'capacities' of {capacity:,g} MW"
            )
        return self

    def with_sellers(self, sellers: int) -> Self:
        """These rules for that many seats, sellers' and buyers' together."""
        if sellers == self.sellers + self.buyers:
            return self
        buyers = self.buyers if "buyers" in self.model_fields_set else sellers // 2
        if not 0 < buyers < sellers:
            raise InputError(
                f"this market needs at least {max(buyers, 1) + 1} agents: the sellers, "
                "and then the buyers"
            )
        return self.parse(self.as_data() | {"sellers": sellers - buyers, "buyers": buyers})


def dealt(values: tuple[float, ...], seats: int) -> list[float]:
    return [float(values[seat % len(values)]) for seat in range(seats)]
