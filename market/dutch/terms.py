"""The rules as the engine needs them: by seat, in whole kW and cents."""

from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.collisions import COLLISION_RULES
from market.dutch.curves import WEEK
from market.dutch.grid import Route, routes_from
from market.dutch.parts import Supplier
from market.dutch.rules import DutchRules

_NEXT_DOOR = Route(0, ())


def to_kw(mw: float) -> int:
    return round(mw * KW_PER_MW)


def to_cents(dollars: float) -> int:
    return round(dollars * CENTS_PER_DOLLAR)


class Terms:
    def __init__(self, rules: DutchRules) -> None:
        self.rules = rules
        self.traders = traders = rules.traders
        self.lines = rules.grid
        self.timetable = rules.timetable
        self.cap = to_cents(rules.price_cap)
        self.share_out = COLLISION_RULES[rules.collisions]
        self.names = [trader.name or "" for trader in traders]
        self.zones = [trader.zone or "" for trader in traders]
        self.auctions = [bool(trader.auctions) for trader in traders]
        self.intervals = [trader.interval or 1 for trader in traders]
        self.minimums = [to_kw(trader.minimum or 0) for trader in traders]
        #: +1 for a buyer and −1 for a seller, so that sign × price is what a deal costs the seat.
        self.signs = [-1 if isinstance(trader, Supplier) else 1 for trader in traders]
        #: What a MWh costs a seller to make, or is worth to a buyer.
        self.worth = [
            to_cents(trader.running_cost if isinstance(trader, Supplier) else trader.value)
            for trader in traders
        ]
        self.limits = [to_kw(line.mw) for line in self.lines for _direction in range(2)]
        self._routes = {zone: routes_from(zone, self.lines) for zone in set(self.zones)}

    def route(self, one: int, other: int) -> Route:
        """From the seller of these two seats to the buyer."""
        seller, buyer = (one, other) if self.signs[one] < 0 else (other, one)
        return self._routes[self.zones[seller]].get(self.zones[buyer], _NEXT_DOOR)

    def posts(self, seat: int, hours_left: int) -> bool:
        return self.auctions[seat] and (WEEK - hours_left) % self.intervals[seat] == 0
