"""One product, which is one hour of the delivery day: who has what, and the room on the lines."""

from dataclasses import dataclass
from typing import NamedTuple

from market.dutch.events import Event, Kind
from market.dutch.grid import Route


class Deal(NamedTuple):
    auctioneer: int
    bidder: int
    kw: int
    #: Cents a MWh.
    price: int
    route: Route
    #: The higher of the two parties' minimums.
    least: int

    def event(self, kind: Kind, hour: int, kw: int) -> Event:
        return Event(kind, hour, self.auctioneer, self.bidder, kw, self.price, 0, self.route.charge)


@dataclass(slots=True)
class Book:
    hour: int
    #: By seat: the kW still to sell or buy.
    open: list[int]
    #: By arc, in kW. Flows in opposite directions do not cancel, so no deal rests on another.
    limits: list[int]
    room: list[int]
    #: The public board: for each auction that goes on, its next price and the kW left over.
    board: dict[int, tuple[int, int]]
    #: The recorded deals, oldest first.
    deals: list[Deal]

    def copy(self) -> "Book":
        return Book(
            self.hour, self.open[:], self.limits[:], self.room[:], dict(self.board), self.deals[:]
        )

    def fit(self, route: Route, kw: int) -> int:
        """As much of `kw` as the route can still carry."""
        for arc in route.arcs:
            if self.room[arc] < kw:
                kw = self.room[arc]
        return kw

    def approve(self, deal: Deal) -> int:
        """Record as much of a pending deal as fits, and return that; 0 if it is rejected."""
        kw = self.fit(deal.route, deal.kw)
        if kw < deal.least:
            return 0
        for arc in deal.route.arcs:
            self.room[arc] -= kw
        self.open[deal.auctioneer] -= kw
        self.open[deal.bidder] -= kw
        self.deals.append(deal if kw == deal.kw else deal._replace(kw=kw))
        return kw

    def lose_line(self, line: int, kw_left: int) -> list[Event]:
        """Lower a line's limit. Every deal is pending again, and is checked in its old order."""
        for arc in (2 * line, 2 * line + 1):
            self.limits[arc] = min(self.limits[arc], kw_left)
        events = [Event(Kind.OUTAGE, self.hour, line, kw=self.limits[2 * line])]
        pending, self.deals, self.room = self.deals, [], self.limits[:]
        for deal in pending:
            self.open[deal.auctioneer] += deal.kw
            self.open[deal.bidder] += deal.kw
            if (kept := self.approve(deal)) < deal.kw:
                events.append(deal.event(Kind.PENDING, self.hour, deal.kw))
                events.append(deal.event(Kind.UNDONE, self.hour, deal.kw - kept))
                if not kept:
                    events.append(deal.event(Kind.REJECTED, self.hour, deal.kw))
        return events
