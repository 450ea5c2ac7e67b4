"""The nodal market's settings."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from market.errors import InputError
from market.learning.rules import LearningRules
from market.nodal.case import Case, parse_case
from market.nodal.library import OWN_GRID, file_text, named_text
from market.nodal.matpower import without_comments
from market.rules import MAX_PERIODS, MAX_SELLERS, Rules, Section

#: Rules are stored with a session, and their market is cleared while people wait.
MAX_CASE_CHARACTERS = 900_000
MAX_BUSES = 3_000
#: Characters. PGLib's longer files all have too many buses, and take seconds to read.
_LONGEST_NAMED_CASE = 2_000_000

Number = Annotated[int, Field(ge=1, strict=True)]
Amount = Annotated[float, Field(ge=0, le=1e5, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Rate = Annotated[float, Field(ge=1e-5, le=1, strict=True)]
Factor = Annotated[float, Field(ge=0, le=10, strict=True)]


class DailyLoad(Section):
    low: Factor = Field(0.8, description="The lowest daily peak, as a share of the case's load")
    high: Factor = Field(1.0, description="The highest daily peak, as a share of the case's load")


class Reserves(Section):
    regulation: Share = Field(0.01, description="Regulation needed each way, as a share of load")
    spinning: Share = Field(0.03, description="Spinning reserve needed, as a share of load")
    up_cost: Amount = Field(6, description="The cost of regulation up, $ a MW an hour")
    down_cost: Amount = Field(4, description="The cost of regulation down, $ a MW an hour")
    spinning_cost: Amount = Field(3, description="The cost of spinning reserve, $ a MW an hour")
    shortage_price: Amount = Field(250, description="The price of reserve that falls short, $ a MW")
    providers: Literal["all", "sellers"] = Field("all", description="Whose units hold reserves")


class Ramps(Section):
    """For units whose rates the case does not give."""

    regulation: Rate = Field(0.01, description="Share of capacity a minute, in regulation")
    reserve: Rate = Field(0.02, description="Share of capacity a minute, when reserve is called")
    operating: Rate = Field(0.01, description="Share of capacity a minute, from hour to hour")


class Mitigation(Section):
    enabled: bool = Field(True, description="Cap the offers of units that have local market power")
    cap: Factor = Field(0.1, description="The markup that a mitigated unit may keep")
    competitive_lines: tuple[Number, ...] | None = Field(
        None, description="Rows of mpc.branch. By default, the lines between zones"
    )


class Owners(Section):
    seats: tuple[Number, ...] = Field(
        (), description="The seats, from 1, that are load-serving entities"
    )
    serves: Factor = Field(2, description="Each one's peak load, in times its unit's capacity")
    retail_rate: Amount = Field(50, description="What their customers pay, $ a MWh")


class Learning(LearningRules):
    """Rewards are in standard deviations of earnings, so one temperature suits every unit."""

    choice: Literal["epsilon-greedy", "boltzmann"] = Field(
        "boltzmann", description="How a learner explores"
    )
    alpha: float = Field(0.1, gt=0, le=1, strict=True, description="The learning rate")
    gamma: float = Field(0.1, ge=0, lt=1, strict=True, description="The discount on later rewards")
    temperature: float = Field(
        2, ge=1e-9, le=1e12, strict=True, description="Boltzmann: the first temperature"
    )
    cooling: float = Field(
        0.98, gt=0, le=1, strict=True, description="Boltzmann: its factor from day to day"
    )
    markups: tuple[Factor, ...] = Field(
        (0, 0.04, 0.08, 0.12, 0.16), min_length=1, max_length=30, description="Its markups"
    )
    reserve_markups: tuple[Amount, ...] = Field(
        (0, 2, 4), min_length=1, max_length=10, description="Its additions to reserve costs, $"
    )


class NodalRules(Rules):
    market: Literal["nodal"] = "nodal"
    periods: int = Field(20, ge=1, le=MAX_PERIODS, strict=True, description="Days in a game")
    case: str = Field(
        OWN_GRID,
        max_length=200,
        description="The grid: harbour, or one of PGLib's cases such as case118_ieee",
    )
    case_text: str | None = Field(
        None,
        max_length=MAX_CASE_CHARACTERS,
        repr=False,
        description="For a grid of your own: the text of its MATPOWER case file",
        json_schema_extra={"multiline": True},
    )
    units: tuple[Number, ...] | None = Field(
        None,
        max_length=MAX_SELLERS,
        description="Each seat's unit, as a row of mpc.gen. By default, the largest",
    )
    max_markup: Factor = Field(1, description="The highest markup on energy; 1 doubles the cost")
    max_reserve_markup: Amount = Field(20, description="The most added to reserve costs, $ a MW")
    shortage_price: Amount = Field(1000, gt=0, description="The price of unserved load, $ a MWh")
    cost_steps: int = Field(
        10, ge=0, le=100, strict=True, description="Steps in a curved offer; 0 for the exact curve"
    )
    cost_slope: Share = Field(
        0, description="Tilts a seller's flat marginal cost: 0.2 runs from 20% below to 20% above"
    )
    load: DailyLoad = DailyLoad()
    reserves: Reserves = Reserves()
    ramps: Ramps = Ramps()
    mitigation: Mitigation = Mitigation()
    owners: Owners = Owners()
    learning: Learning = Learning()

    @classmethod
    def inline_files(cls, data: dict[str, Any], folder: Path) -> dict[str, Any]:
        """Put the text of a rules file's `case_file` in its place."""
        if "case_file" not in data:
            return data
        rest = dict(data)
        if not isinstance(name := rest.pop("case_file"), str) or "\0" in name:
            raise InputError("'case_file' should be the name of a MATPOWER file, in quotes")
        if rest.keys() & {"case", "case_text"}:
            raise InputError("'case_file' takes the place of 'case' and 'case_text'; give only one")
        return rest | case_keys(folder / name)

    @model_validator(mode="before")
    @classmethod
    def _follow_other_keys(cls, data: dict[str, Any]) -> dict[str, Any]:
        if "case_file" in data:
            raise ValueError("'case_file' works only in a rules file; put the case in 'case_text'")
        data = dict(data)
        if isinstance(data.get("units"), list | tuple):
            data.setdefault("sellers", len(data["units"]))
        if data.get("case_text") is not None and data.get("case", OWN_GRID) == OWN_GRID:
            data["case"] = "your case"
        name, text = data.get("case", OWN_GRID), data.get("case_text")
        if "sellers" not in data and isinstance(name, str) and isinstance(text, str | None):
            usable = len(_usable_units(_open_case(name, text)))
            data["sellers"] = min(cls.model_fields["sellers"].default, max(usable, 1))
        return data

    @model_validator(mode="after")
    def _agree(self) -> Self:
        grid, usable = self.grid, _usable_units(self.grid)
        if self.sellers > len(usable):
            raise ValueError(f"{self.case} has units for {len(usable)} sellers, not {self.sellers}")
        if self.units is not None and len(self.units) != self.sellers:
            raise ValueError(f"'units' names {len(self.units)} units for {self.sellers} sellers")
        for unit in self.units or ():
            if unit - 1 not in usable:
                raise ValueError(f"'units': {self.case} has no unit {unit} that can produce")
        for key, numbers, most in (
            ("units", self.units, len(grid.units.bus)),
            ("owners.seats", self.owners.seats, self.sellers),
            (
                "mitigation.competitive_lines",
                self.mitigation.competitive_lines,
                len(grid.lines.end),
            ),
        ):
            if numbers and (max(numbers) > most or len(set(numbers)) < len(numbers)):
                raise ValueError(f"'{key}' should hold numbers from 1 to {most}, each only once")
        if not 0 < self.load.low <= self.load.high:
            raise ValueError("'load.low' should be above 0, and no more than 'load.high'")
        if grid.buses.load.sum() <= 0:
            raise ValueError(f"{self.case} has no load")
        return self

    @property
    def grid(self) -> Case:
        return _open_case(self.case, self.case_text)

    @property
    def seat_units(self) -> list[int]:
        """Each seat's unit, counted from 0."""
        if self.units is not None:
            return [unit - 1 for unit in self.units]
        return sorted(_usable_units(self.grid)[: self.sellers])


def case_keys(file: Path) -> dict[str, str]:
    """The rules that hold a case file, so that they no longer depend on it."""
    text = without_comments(file_text(file))
    _open_case(file.name, text)
    return {"case": file.name, "case_text": text}


def _usable_units(case: Case) -> list[int]:
    """The largest first."""
    most = case.units.most
    return [unit for unit in np.argsort(-most, kind="stable").tolist() if most[unit] > 0]


@lru_cache(maxsize=8)
def _open_case(name: str, text: str | None) -> Case:
    if text is not None and len(text) > MAX_CASE_CHARACTERS:
        raise InputError(f"{name}: a market's case may have {MAX_CASE_CHARACTERS:,} characters")
    text = named_text(name) if text is None else text
    if len(text) > _LONGEST_NAMED_CASE:
        raise InputError(f"{name} is too large for a market, which may have {MAX_BUSES:,} buses")
    case = parse_case(text, name)
    if (buses := len(case.buses.number)) > MAX_BUSES:
        raise InputError(f"{name} has {buses:,} buses, and a market may have {MAX_BUSES:,}")
    return case
