"""Generating units, and the size and marginal cost of their blocks (equations 1 to 3)."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from market.load import MAX_MW
from market.rules import Section

MAX_UNIT_BLOCKS = 10

Amount = Annotated[float, Field(ge=0, le=1e9, strict=True)]
Megawatts = Annotated[float, Field(ge=0.01, le=MAX_MW, strict=True)]
HeatRate = Annotated[float, Field(gt=0, le=1e6, strict=True)]
FirstBlock = Literal["average", "next"]

_BY_HEAT_RATE = ("outputs", "heat_rates")
_BY_CO2 = ("capacity", "efficiency", "emissions")
_BY_CO2_OPTIONAL = ("blocks", "fuel_factor")
_USUAL_BLOCKS = 5
#: A heat rate in Btu a kWh is this many times as much as in MMBtu a MWh.
_BTU_SCALE = 1000


class Block(NamedTuple):
    mw: float
    cost: float
    #: The place of its unit among the company's, from 0.
    unit: int


class Unit(Section):
    """A kind of unit. Its costs come from heat rates, or else from efficiency and CO₂."""

    name: str = Field(min_length=1, max_length=40)
    fuel_price: Amount
    variable_cost: Amount = 0

    #: Rising levels of output, and the average heat rate at each.
    outputs: tuple[Megawatts, ...] | None = Field(None, max_length=MAX_UNIT_BLOCKS)
    heat_rates: tuple[HeatRate, ...] | None = Field(None, max_length=MAX_UNIT_BLOCKS)

    capacity: Megawatts | None = None
    efficiency: float | None = Field(None, ge=0.01, le=1, strict=True)
    emissions: Amount | None = None
    blocks: int | None = Field(None, ge=1, le=MAX_UNIT_BLOCKS, strict=True)
    #: K: units of fuel for a MWh of heat.
    fuel_factor: Amount | None = None

    @model_validator(mode="after")
    def _has_one_cost_model(self) -> Self:
        given = self.model_dump(exclude_none=True).keys()
        by_heat_rate = bool(given & {*_BY_HEAT_RATE})
        if by_heat_rate == bool(given & {*_BY_CO2, *_BY_CO2_OPTIONAL}):
            raise ValueError(
                f"the unit '{self.name}' needs either outputs and heat_rates, "
                "or capacity, efficiency and emissions" + ", but not both" * by_heat_rate
            )
        for key in _BY_HEAT_RATE if by_heat_rate else _BY_CO2:
            if key not in given or getattr(self, key) == ():
                raise ValueError(f"the unit '{self.name}' has no '{key}'")
        if self.outputs and self.heat_rates:
            self._check_curve(self.outputs, self.heat_rates)
        return self

    def _check_curve(self, outputs: tuple[float, ...], rates: tuple[float, ...]) -> None:
        if len(outputs) != len(rates):
            raise ValueError(
                f"the unit '{self.name}' has {len(outputs)} outputs and {len(rates)} heat_rates"
            )
        for (low, low_rate), (high, high_rate) in pairwise(zip(outputs, rates, strict=True)):
            if round(high - low, 3) <= 0:
                raise ValueError(
                    f"the outputs of '{self.name}' should rise, as each includes those before it, "
                    f"but {high:g} follows {low:g}"
                )
            if high * high_rate < low * low_rate:
                raise ValueError(
                    f"the heat_rates of '{self.name}' have it burn less fuel at {high:g} MW than "
                    f"at {low:g} MW; each should be the average over the whole output"
                )

    def costed_blocks(self, co2_price: float, first_block: FirstBlock) -> list[tuple[float, float]]:
        """The MW and the marginal cost of each block, to the kW and the cent."""
        if self.outputs and self.heat_rates:
            levels = [(0.0, 0.0), *zip(self.outputs, self.heat_rates, strict=True)]
            sizes, fuel = [], []
            for (low, low_rate), (high, high_rate) in pairwise(levels):
                sizes.append(high - low)
                burnt = (high * high_rate - low * low_rate) / (high - low) / _BTU_SCALE
                fuel.append(burnt * self.fuel_price)
            if first_block == "next" and len(fuel) > 1:
                fuel[0] = fuel[1]
        else:
            assert self.capacity and self.efficiency and self.emissions is not None  # noqa: PT018
            count = self.blocks or _USUAL_BLOCKS
            burnt = (1 if self.fuel_factor is None else self.fuel_factor) / self.efficiency
            sizes = [self.capacity / count] * count
            fuel = [burnt * (self.fuel_price + co2_price * self.emissions)] * count
        pairs = zip(sizes, fuel, strict=True)
        return [(round(mw, 3), round(cost + self.variable_cost, 2)) for mw, cost in pairs]


#: Tables I to III.
PAPER_UNITS = (
    Unit(
        name="coal",
        fuel_price=1.5,
        variable_cost=1.75,
        outputs=(250, 350, 400, 450, 500),
        heat_rates=(12_000, 10_500, 10_080, 9_770, 9_550),
    ),
    Unit(
        name="combined-cycle",
        fuel_price=5,
        variable_cost=2.8,
        outputs=(100, 150, 200, 225, 250),
        heat_rates=(9_000, 7_800, 7_200, 7_010, 6_880),
    ),
    Unit(
        name="gas-turbine",
        fuel_price=5,
        variable_cost=8,
        outputs=(50, 100, 110, 120, 125),
        heat_rates=(14_000, 10_600, 10_330, 10_150, 10_100),
    ),
)
