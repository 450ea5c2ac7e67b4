"""The workbook's sheets and headings, and the key of the rules that each stands for."""

from typing import Literal, NamedTuple, get_args

from pydantic import BaseModel

from market.dutch.parts import Customer, Line, Outage, Supplier
from market.dutch.rules import DutchRules

Content = Literal["text", "choice", "yes or no", "number", "whole", "percent", "share"]


class Column(NamedTuple):
    heading: str
    key: str
    content: Content
    help: str = ""


class Sheet(NamedTuple):
    title: str
    #: The key of the rules that its rows fill.
    key: str
    model: type[BaseModel]
    columns: tuple[Column, ...]

    def choices(self, column: Column) -> tuple[str, ...]:
        if column.content == "yes or no":
            return "yes", "no"
        return get_args(self.model.model_fields[column.key].annotation)

    def meaning(self, column: Column) -> str:
        return column.help or self.model.model_fields[column.key].description or ""


_NAME = Column("Name", "name", "text", "If blank, a name such as SA1 or BB1")
_TRADING = (
    Column("Zone", "zone", "text", "One of the zones on the sheet Lines"),
    Column("Runs auctions", "auctions", "yes or no", "If blank, as the sheet Auction says"),
    Column("Interval (hours)", "interval", "whole", "Hours between its postings, from 1 to 24"),
    Column("Minimum (MW)", "minimum", "number"),
    Column("Overbook (%)", "overbook", "percent"),
)
_DESPERATION = "From 0 to 1. The higher it is, the lower the supplier's reserve price"

#: Its columns run down the page: a setting to a row.
SETTINGS = Sheet(
    "Auction",
    "",
    DutchRules,
    (
        Column("Season", "season", "choice"),
        Column("Auctioneers", "auctioneers", "choice"),
        Column("Collisions", "collisions", "choice"),
        Column("Interval (hours)", "interval", "whole", "For traders whose own is blank"),
        Column("Minimum (MW)", "minimum", "number", "The smallest deal, where a trader's is blank"),
        Column("Price cap ($/MWh)", "price_cap", "number"),
        Column("Load spread (%)", "load_spread", "percent"),
        Column("Outage chance", "outage_chance", "share"),
        Column("Lowest bid (%)", "lowest_bid", "percent"),
        Column("Highest bid (%)", "highest_bid", "percent"),
    ),
)
SUPPLIERS = Sheet(
    "Suppliers",
    "suppliers",
    Supplier,
    (
        _NAME,
        Column("Capacity (MW)", "mw", "number", "What it can generate in every hour"),
        *_TRADING,
        Column("Unit", "unit", "choice"),
        Column("Fuel", "fuel", "choice"),
        Column("Cost ($/MWh)", "cost", "number", "If blank, that of its unit and fuel"),
        Column("Desperation at start", "desperation_start", "share", _DESPERATION),
        Column("Desperation at end", "desperation_end", "share", _DESPERATION),
        Column("Speculation factor (%)", "speculation", "percent"),
        Column("Rate of return (%)", "rate_of_return", "percent"),
        Column("Capital recovery ($/MWh)", "capital_recovery", "number"),
    ),
)
BUYERS = Sheet(
    "Buyers",
    "customers",
    Customer,
    (
        _NAME,
        Column("Peak load (MW)", "mw", "number", "Its load in its busiest hour"),
        *_TRADING,
        Column("Customer type", "type", "choice", "Decides the shape of its load"),
        Column("Desperation type", "desperation", "choice", "How soon it raises its limit"),
        Column("Value ($/MWh)", "value", "number"),
    ),
)
LINES = Sheet(
    "Lines",
    "lines",
    Line,
    (
        Column("Name", "name", "text"),
        Column("From", "start", "text", "A zone"),
        Column("To", "end", "text", "Another zone"),
        Column("Limit (MW)", "mw", "number"),
        Column("Charge ($/MWh)", "charge", "number"),
    ),
)
OUTAGES = Sheet(
    "Outages",
    "outages",
    Outage,
    (
        Column("Line", "line", "text", "A name from the sheet Lines"),
        Column("Hours before", "hours_before", "whole", "When it becomes known, from 168 to 0"),
        Column("First hour", "first_hour", "whole", "Of the delivery day; 0 if blank"),
        Column("Last hour", "last_hour", "whole", "23 if blank"),
        Column("Limit left (MW)", "mw", "number", "0 if blank"),
    ),
)
PRICES = Sheet(
    "Prices",
    "historic",
    DutchRules,
    (
        Column("Hour", "hour", "whole", "From 0 to 23"),
        Column("Historic price ($/MWh)", "price", "number", "If all are blank, the season's own"),
    ),
)
TABLES = (SUPPLIERS, BUYERS, LINES, OUTAGES)

SETTINGS_HEADER = ("Setting", "Value", "Meaning")
#: A column that the template works out, and the reader passes over.
MARKET_SHARE = "Share of market"
