"""What each seat sees before a session: its own position, and the public board from where it is."""

import numpy as np

from market.arrays import Floats
from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.book import Book
from market.dutch.curves import HOURS
from market.dutch.engine import Week
from market.dutch.terms import Terms

HOURLY_OBSERVATIONS = {
    "open": "MW that you have still to sell or buy",
    "next": "The price that your auction has announced, $ a MWh; none if it is not running",
    "best": "The best price that others have announced for this session, $ a MWh. "
    "A bidder's includes the transmission charge; an auctioneer's is its rivals'",
    "posted": "MW left in those auctions",
}
OBSERVATION_COLUMNS = {
    "day": "The delivery day that is being traded",
    "hours_left": "Hours before that day begins",
    "posts": "1 if your auctions post in this session",
} | {
    f"{name}_{hour:02}": f"Hour {hour}: {meaning}"
    for name, meaning in HOURLY_OBSERVATIONS.items()
    for hour in range(HOURS)
}


def observe(terms: Terms, week: Week, day: int, hours_left: int) -> Floats:
    """Seats × `OBSERVATION_COLUMNS`."""
    seats = len(terms.traders)
    posts = [terms.posts(seat, hours_left) for seat in range(seats)]
    hourly = np.array([_product(terms, book, posts) for book in week.books], dtype=float)
    units = np.array([KW_PER_MW, CENTS_PER_DOLLAR, CENTS_PER_DOLLAR, KW_PER_MW])
    by_seat = (hourly / units).transpose(1, 2, 0).reshape(seats, -1)
    return np.column_stack([np.full(seats, day), np.full(seats, hours_left), posts, by_seat])


def _product(terms: Terms, book: Book, posts: list[bool]) -> list[tuple[float, ...]]:
    # By side, each auction that is due: its price as bidders would rank it, its seat and its kW.
    due: dict[int, list[tuple[int, int, int]]] = {-1: [], 1: []}
    for seat, (price, kw) in book.board.items():
        if posts[seat]:
            due[terms.signs[seat]].append((-terms.signs[seat] * price, seat, kw))
    for auctions in due.values():
        auctions.sort()
    totals = {sign: sum(kw for _, _, kw in auctions) for sign, auctions in due.items()}
    by_zone: dict[tuple[int, str], tuple[float, int]] = {}
    rows: list[tuple[float, ...]] = []
    for seat, sign in enumerate(terms.signs):
        if terms.auctions[seat]:
            own, kw = book.board.get(seat, (np.nan, 0))
            best = next((-sign * cost for cost, rival, _ in due[sign] if rival != seat), np.nan)
            rows.append((book.open[seat], own, best, totals[sign] - kw * posts[seat]))
            continue
        if (place := (sign, terms.zones[seat])) not in by_zone:
            by_zone[place] = _within_reach(terms, book, seat, due[-sign])
        rows.append((book.open[seat], np.nan, *by_zone[place]))
    return rows


def _within_reach(
    terms: Terms, book: Book, bidder: int, auctions: list[tuple[int, int, int]]
) -> tuple[float, int]:
    """The best price and the kW of the auctions whose routes to a bidder are not full."""
    costs, total = [], 0
    for cost, auctioneer, kw in auctions:
        route = terms.route(auctioneer, bidder)
        if book.fit(route, kw) >= terms.minimums[auctioneer]:
            costs.append(cost + route.charge)
            total += kw
    return terms.signs[bidder] * min(costs) if costs else np.nan, total
