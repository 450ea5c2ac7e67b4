"""The tables inside the rules: traders, lines and outages."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from market.dutch.curves import FUEL_PRICES, HEAT_RATES, HOURS, WEEK
from market.load import MAX_MW
from market.rules import Section
from market.text import one_line

MAX_PRICE = 10_000
MAX_OVERBOOK = 400


def _name(text: str) -> str:
    if not (name := one_line(text, 40)):
        raise ValueError("should not be blank")
    return name


Name = Annotated[str, Field(max_length=40), AfterValidator(_name)]
Money = Annotated[
    float, Field(ge=0, le=MAX_PRICE, strict=True), AfterValidator(lambda value: round(value, 2))
]
Megawatts = Annotated[float, Field(ge=0.001, le=MAX_MW, strict=True)]
Percent = Annotated[float, Field(ge=0, le=1000, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Interval = Annotated[int, Field(ge=1, le=HOURS, strict=True)]
Hour = Annotated[int, Field(ge=0, lt=HOURS, strict=True)]


class Trader(Section):
    """What is left out follows the market's own settings."""

    name: Name | None = None
    mw: Megawatts = Field(description="A seller's capacity or a buyer's peak load, MW")
    zone: Name | None = None
    auctions: bool | None = Field(None, description="Whether it runs auctions, or bids in them")
    interval: Interval | None = Field(None, description="Hours between its postings")
    minimum: Megawatts | None = Field(None, description="The smallest deal that it accepts, MW")
    overbook: float = Field(
        0, ge=0, le=MAX_OVERBOOK, strict=True, description="Percent that it bids beyond its need"
    )


class Supplier(Trader):
    unit: Literal["steam turbine", "combined cycle", "combustion turbine"] = "combined cycle"
    fuel: Literal["coal", "gas", "oil"] = "gas"
    cost: Money | None = Field(None, description="$ a MWh; by default that of its unit and fuel")
    desperation_start: Share = 0
    desperation_end: Share = 1
    speculation: Percent = Field(10, description="Percent that it gives up as it grows desperate")
    rate_of_return: Percent = Field(10, description="Percent of profit on its running cost")
    capital_recovery: Money = Field(0, description="$ a MWh added to its prices")

    @property
    def running_cost(self) -> float:
        usual = round(HEAT_RATES[self.unit] * FUEL_PRICES[self.fuel], 2)
        return usual if self.cost is None else self.cost

    @property
    def generation_type(self) -> str:
        return f"{self.unit}-{self.fuel}".title()


class Customer(Trader):
    type: Literal["commercial", "industrial", "retail"] = "commercial"
    desperation: Literal["desperate", "even-handed", "greedy"] = "even-handed"
    value: Money = Field(90, description="What a MWh is worth to it, $")


class Line(Section):
    name: Name
    start: Name
    end: Name
    mw: Megawatts = Field(description="The limit in each direction, MW")
    charge: Money = Field(0, description="$ for each MWh carried")

    @model_validator(mode="after")
    def _joins_two_zones(self) -> Self:
        if self.start == self.end:
            raise ValueError(f"the line starts and ends in {self.start}")
        return self


class Outage(Section):
    line: Name
    hours_before: int = Field(ge=0, le=WEEK, strict=True, description="When it becomes known")
    first_hour: Hour = 0
    last_hour: Hour = HOURS - 1
    mw: float = Field(0, ge=0, le=MAX_MW, strict=True, description="The limit that is left, MW")
    day: int | None = Field(None, ge=1, strict=True, description="By default every delivery day")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.last_hour < self.first_hour:
            raise ValueError("the last hour is before the first")
        return self


#: Taken in turn where the rules give only a number of traders.
USUAL_SUPPLIERS = (
    Supplier(mw=120, unit="steam turbine", fuel="coal", capital_recovery=3, desperation_end=0.8),
    Supplier(mw=100, speculation=15),
    Supplier(mw=90, fuel="coal", capital_recovery=6, rate_of_return=15, desperation_start=0.2),
    Supplier(mw=90, unit="steam turbine", speculation=5, rate_of_return=5),
    Supplier(mw=80, unit="combustion turbine", speculation=20, desperation_end=0.6),
)
USUAL_CUSTOMERS = (
    Customer(mw=70, type="commercial", desperation="desperate"),
    Customer(mw=90, type="industrial", desperation="even-handed"),
    Customer(mw=80, type="retail", desperation="greedy"),
    Customer(mw=60, type="retail", desperation="desperate"),
    Customer(mw=70, type="commercial", desperation="greedy"),
)


def usual_lines(peak: float) -> tuple[Line, ...]:
    """Three zones in a row, joined by lines that each carry a quarter of the buyers' peak."""
    mw = min(max(round(peak / 4), 1), MAX_MW)
    return (
        Line(name="North line", start="North", end="Central", mw=mw, charge=1),
        Line(name="South line", start="Central", end="South", mw=mw, charge=1.5),
    )
