"""Postings, and the paper's procedure by which a bidder chooses among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from market.dutch.book import Book
from market.dutch.grid import Route
from market.dutch.terms import Terms


@dataclass(slots=True)
class Posting:
    """All of this is public. The reserve price is not here."""

    auctioneer: int
    lot: int
    price: int
    step: int
    minimum: int
    bids: list["Bid"] = field(default_factory=list)
    #: The bids that got nothing, in the order in which they were shut out.
    excluded: list["Bid"] = field(default_factory=list)


@dataclass(slots=True)
class Bid:
    posting: Posting
    bidder: int
    kw: int
    route: Route
    #: The higher of the two parties' minimums.
    least: int
    #: Agreed but not yet checked against the lines, and recorded.
    agreed: int = 0
    recorded: int = 0
    defected: bool = False


class Choice(NamedTuple):
    #: Cents a MWh with the charge, which the bidder bears. For a seller it is minus its receipts.
    cost: int
    posting: Posting
    route: Route


def rank_postings(terms: Terms, bidder: int, postings: Sequence[Posting]) -> list[Choice]:
    """The other side's postings: best price first, then the largest, then by the fewest lines."""
    sign, choices = terms.signs[bidder], []
    for posting in postings:
        if terms.signs[posting.auctioneer] != sign:
            route = terms.route(posting.auctioneer, bidder)
            choices.append(Choice(sign * posting.price + route.charge, posting, route))
    choices.sort(key=lambda choice: (choice.cost, -choice.posting.lot, len(choice.route.arcs)))
    return choices


def choose_bids(
    book: Book,
    bidder: int,
    choices: Sequence[Choice],
    *,
    highest_cost: int,
    wanted: int,
    total: int,
    minimum: int,
) -> list[Bid]:
    """Bids for `total` kW, best first. That is more than `wanted` if the bidder overbooks."""
    bids: list[Bid] = []
    for cost, posting, route in choices:
        if cost > highest_cost or total <= 0:
            break
        least = max(posting.minimum, minimum)
        most = book.fit(route, min(posting.lot, wanted))
        if most >= least and (total >= least or _give_way(bids, least - total)):
            bids.append(Bid(posting, bidder, max(min(most, total), least), route, least))
            total -= bids[-1].kw
    return bids


def _give_way(bids: Sequence[Bid], kw: int) -> bool:
    """Trim the least favourable bids by `kw`, if they can spare it, to lift one to its minimum."""
    if sum(bid.kw - bid.least for bid in bids) < kw:
        return False
    for bid in reversed(bids):
        trimmed = min(kw, bid.kw - bid.least)
        bid.kw -= trimmed
        kw -= trimmed
    return True
