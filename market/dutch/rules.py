"""The Dutch auctions' settings."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from market.dutch import parts
from market.dutch.curves import HISTORIC_PRICES, HOURS, WEEK
from market.dutch.grid import routes_from, zones_of
from market.dutch.parts import Customer, Interval, Line, Megawatts, Money, Outage, Supplier, Trader
from market.errors import InputError
from market.rules import MAX_PERIODS, MAX_SELLERS, Rules

MAX_LINES = 100
MAX_OUTAGES = 100

_USUAL_TRADERS = 3
_USUAL_DAYS = 2
_ONLY_ZONE = "Central"

_Trader = TypeVar("_Trader", bound=Trader)
Place = tuple[str | int, ...]


class ConflictError(ValueError):
    """Rules that disagree. It keeps the key's place, so that a workbook can name the cell."""

    def __init__(self, place: Place, cause: str) -> None:
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place)
        super().__init__(f"'{key[1:]}': {cause}")
        self.place = place
        self.cause = cause


class DutchRules(Rules):
    market: Literal["dutch"] = "dutch"
    sellers: int = Field(
        _USUAL_TRADERS, ge=1, le=MAX_SELLERS, strict=True, description="Sellers in a market"
    )
    buyers: int = Field(
        _USUAL_TRADERS, ge=1, le=MAX_SELLERS, strict=True, description="Buyers in a market"
    )
    periods: int = Field(
        14, ge=1, le=MAX_PERIODS, strict=True, description="Auction sessions in a game"
    )
    season: Literal["summer", "winter"] = Field(
        "summer", description="Decides the shapes of load and historic prices"
    )
    auctioneers: Literal["sellers", "buyers", "mixed"] = Field(
        "sellers", description="Who runs auctions; if mixed, every other trader of each side"
    )
    interval: Interval = Field(24, description="Hours between an auction's postings")
    collisions: Literal["pro-rata", "largest-first"] = Field(
        "pro-rata", description="How a lot is shared among bids that exceed it"
    )
    minimum: Megawatts = Field(1, description="The smallest deal, MW")
    price_cap: Money = Field(200, description="The highest price, $ a MWh")
    load_spread: float = Field(
        5, ge=0, le=50, strict=True, description="Percent that a buyer's day may differ either way"
    )
    outage_chance: parts.Share = Field(
        0, description="The chance, from 0 to 1, that a line fails for a delivery day"
    )
    lowest_bid: parts.Percent = Field(
        85, description="A built-in buyer's first limit, in percent of the historic price"
    )
    highest_bid: parts.Percent = Field(150, description="Its last limit, likewise")
    historic: tuple[Money, ...] | None = Field(
        None, min_length=HOURS, max_length=HOURS, description="Past prices of the 24 hours, $ a MWh"
    )
    suppliers: tuple[Supplier, ...] | None = Field(
        None, min_length=1, max_length=MAX_SELLERS, description="Each seller, in place of the usual"
    )
    customers: tuple[Customer, ...] | None = Field(
        None, min_length=1, max_length=MAX_SELLERS, description="Each buyer, in place of the usual"
    )
    lines: tuple[Line, ...] | None = Field(
        None, max_length=MAX_LINES, description="The grid, in place of the usual three zones"
    )
    outages: tuple[Outage, ...] | None = Field(
        None, max_length=MAX_OUTAGES, description="Line failures that are sure to come"
    )

    @model_validator(mode="wrap")
    @classmethod
    def _complete(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        rules = validate(data)
        given = rules.model_fields_set
        buyers = len(rules.customers) if rules.customers else rules.buyers
        sellers = len(rules.suppliers) if rules.suppliers else rules.sellers
        # Commands put the number of seats in `sellers` where a file leaves it out.
        if "sellers" in given and rules.sellers not in (sellers, sellers + buyers):
            raise ConflictError(("sellers",), f"is {rules.sellers}, but 'suppliers' has {sellers}")
        if "buyers" in given and rules.buyers != buyers:
            raise ConflictError(("buyers",), f"is {rules.buyers}, but 'customers' has {buyers}")
        counts = {"sellers": sellers} | ({"buyers": buyers} if rules.customers else {})
        rules = rules.model_copy(update=counts)
        for conflict in (*rules._grid_conflicts(), *rules._trader_conflicts()):
            raise conflict
        if rules.lowest_bid > rules.highest_bid:
            raise ConflictError(("lowest_bid",), f"is above the highest, {rules.highest_bid:g}")
        if "periods" in given:
            return rules
        return rules.model_copy(update={"periods": _USUAL_DAYS * len(rules.timetable)})

    @property
    def grid(self) -> tuple[Line, ...]:
        if self.lines is not None:
            return self.lines
        customers = self.customers or _in_turn(parts.USUAL_CUSTOMERS, self.buyers)
        return parts.usual_lines(sum(customer.mw for customer in customers))

    @property
    def historic_prices(self) -> tuple[float, ...]:
        return self.historic or HISTORIC_PRICES[self.season]

    @property
    def traders(self) -> tuple[Supplier | Customer, ...]:
        """One a seat, sellers first, with nothing left out."""
        suppliers = self.suppliers or _in_turn(parts.USUAL_SUPPLIERS, self.sellers)
        customers = self.customers or _in_turn(parts.USUAL_CUSTOMERS, self.buyers)
        return *self._filled(suppliers, "sellers"), *self._filled(customers, "buyers")

    @property
    def timetable(self) -> tuple[int, ...]:
        """The hours left before the delivery day, at each session in which someone may post."""
        intervals = {trader.interval or 1 for trader in self.traders if trader.auctions}
        return tuple(WEEK - at for at in range(WEEK) if any(at % each == 0 for each in intervals))

    def with_sellers(self, sellers: int) -> Self:
        """These rules for that many seats, sellers' and buyers' together."""
        if sellers == self.sellers + self.buyers:
            return self
        buyers = self.buyers if "buyers" in self.model_fields_set else sellers // 2
        if self.suppliers or not 0 < buyers < sellers:
            raise InputError(
                f"these rules cannot seat {sellers}; name one agent for each seller, "
                "then one for each buyer"
            )
        return self.parse(self.as_data() | {"sellers": sellers - buyers, "buyers": buyers})

    def _filled(self, traders: Sequence[_Trader], side: str) -> Iterator[_Trader]:
        zones = zones_of(self.grid) or [_ONLY_ZONE]
        for at, trader in enumerate(traders):
            auctions = trader.auctions
            if auctions is None:
                mixed = self.auctioneers == "mixed" and at % 2 == (side == "buyers")
                auctions = mixed or self.auctioneers == side
            usual = {
                "name": f"{side[0].upper()}{'A' if auctions else 'B'}{at + 1}",
                "zone": zones[at % len(zones)],
                "auctions": auctions,
                "interval": self.interval,
                "minimum": self.minimum,
            }
            blank = {key: value for key, value in usual.items() if getattr(trader, key) is None}
            yield trader.model_copy(update=blank)

    def _grid_conflicts(self) -> Iterator[ConflictError]:
        grid = self.grid
        names = [line.name for line in grid]
        reached = routes_from(grid[0].start, grid) if grid else {}
        for at, line in enumerate(grid):
            if line.name in names[:at]:
                yield ConflictError(("lines", at, "name"), f"two lines are named {line.name}")
            if line.start not in reached:
                cause = f"no line leads from {line.start} to {grid[0].start}"
                yield ConflictError(("lines", at, "start"), cause)
        for at, outage in enumerate(self.outages or ()):
            if outage.line not in names:
                cause = (
                    f"there is no line {outage.line}; the lines are {', '.join(names) or 'none'}"
                )
                yield ConflictError(("outages", at, "line"), cause)

    def _trader_conflicts(self) -> Iterator[ConflictError]:
        traders, zones, names = self.traders, zones_of(self.grid), set()
        kinds = {(type(trader), trader.auctions) for trader in traders}
        for seat, trader in enumerate(traders):
            sells = isinstance(trader, Supplier)
            row: Place = ("suppliers", seat) if sells else ("customers", seat - self.sellers)
            listed = self.suppliers if sells else self.customers
            if trader.name in names:
                yield ConflictError((*row, "name"), f"two traders are named {trader.name}")
            names.add(trader.name)
            if zones and trader.zone not in zones:
                cause = f"no line reaches {trader.zone}; the zones are {', '.join(zones)}"
                yield ConflictError((*row, "zone"), cause)
            if (Customer if sells else Supplier, not trader.auctions) not in kinds:
                lacking = "bids" if trader.auctions else "runs auctions"
                cause = f"{trader.name} cannot trade: no {'buyer' if sells else 'seller'} {lacking}"
                yield ConflictError((*row, "auctions") if listed else ("auctioneers",), cause)
            if (trader.minimum or 0) > trader.mw:
                cause = f"the smallest deal is more than the {trader.mw:g} MW of {trader.name}"
                yield ConflictError((*row, "minimum") if listed else ("minimum",), cause)
            if isinstance(trader, Supplier) and trader.running_cost > self.price_cap:
                cause = f"is below the cost of {trader.name}, {trader.running_cost:g}"
                yield ConflictError(("price_cap",), cause)


def _in_turn(usual: Sequence[_Trader], count: int) -> tuple[_Trader, ...]:
    return tuple(islice(cycle(usual), count))
