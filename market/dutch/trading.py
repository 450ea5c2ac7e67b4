"""One session of one product, in the paper's three stages: auction, definition and execution."""

from collections.abc import Sequence
from typing import NamedTuple

from market.dutch.bidding import Bid, Choice, Posting, choose_bids, rank_postings
from market.dutch.book import Book, Deal
from market.dutch.events import NOBODY, Event, Kind
from market.dutch.terms import Terms

#: In an order, a price that is not given.
NO_PRICE = -1


class Order(NamedTuple):
    """A seat's offer in cents and kW. The lists have an item an hour."""

    seat: int
    reserve: list[int]
    price: list[int]
    step: list[int]
    kw: list[int]
    minimum: int
    overbook: float


class Trading:
    """Changes `book`, and adds what happens to `events`."""

    def __init__(self, terms: Terms, book: Book, events: list[Event]) -> None:
        self._terms = terms
        self._book = book
        self._events = events
        #: By bidder: the kW that it would still take in this session.
        self._wanted: dict[int, int] = {}

    def run(self, auctioneers: Sequence[Order], bidders: Sequence[Order]) -> None:
        """Orders are in order of arrival."""
        postings = [posting for order in auctioneers if (posting := self._post(order))]
        if not postings:
            return
        bids_by_bidder = self._bid(bidders, postings)
        if wanted := [posting for posting in postings if posting.bids]:
            for posting in wanted:
                self._award(posting)
            for bids in bids_by_bidder:
                self._confirm(bids)
            # What the lines cut from the first deals is offered to the other bidders, once.
            if not self._execute(wanted):
                self._execute(wanted)
        for posting in postings:
            price = posting.price + self._terms.signs[posting.auctioneer] * posting.step
            if posting.lot >= posting.minimum and 0 <= price <= self._terms.cap:
                self._book.board[posting.auctioneer] = price, posting.lot

    def _post(self, order: Order) -> Posting | None:
        book, seat, hour = self._book, order.seat, self._book.hour
        announced = book.board.pop(seat, None)
        price = announced[0] if announced else order.price[hour]
        reserve, lot = order.reserve[hour], min(book.open[seat], order.kw[hour])
        beyond_reserve = self._terms.signs[seat] * (price - reserve) > 0
        if NO_PRICE in (price, reserve) or beyond_reserve or lot < order.minimum:
            if announced:
                self._events.append(Event(Kind.WITHDRAWN, hour, seat))
            return None
        self._events.append(Event(Kind.POSTED, hour, seat, NOBODY, lot, price, order.step[hour]))
        return Posting(seat, lot, price, order.step[hour], order.minimum)

    def _bid(self, orders: Sequence[Order], postings: Sequence[Posting]) -> list[list[Bid]]:
        terms, book, hour = self._terms, self._book, self._book.hour
        # Bidders of one side in one zone rank the board alike.
        rankings: dict[tuple[int, str], list[Choice]] = {}
        placed = []
        for order in orders:
            seat = order.seat
            wanted = min(book.open[seat], order.kw[hour])
            if wanted < order.minimum or order.reserve[hour] == NO_PRICE:
                continue
            if (place := (terms.signs[seat], terms.zones[seat])) not in rankings:
                rankings[place] = rank_postings(terms, seat, postings)
            bids = choose_bids(
                book,
                seat,
                rankings[place],
                highest_cost=terms.signs[seat] * order.reserve[hour],
                wanted=wanted,
                total=round(wanted * (1 + order.overbook / 100)),
                minimum=order.minimum,
            )
            self._wanted[seat] = wanted
            placed.append(bids)
            for bid in bids:
                bid.posting.bids.append(bid)
                self._note(Kind.BID, bid, bid.kw)
        return placed

    def _award(self, posting: Posting) -> None:
        bids = posting.bids
        awards = [bid.kw for bid in bids]
        if sum(awards) > posting.lot:
            own_minimums = [bid.least for bid in bids]
            awards, out = self._terms.share_out(posting.lot, posting.minimum, awards, own_minimums)
            posting.excluded = [bids[at] for at in out]
        for bid, award in zip(bids, awards, strict=True):
            bid.agreed = award
            self._note(Kind.AWARDED if award else Kind.EXCLUDED, bid, award or bid.kw)

    def _confirm(self, bids: Sequence[Bid]) -> None:
        """A bidder keeps its best awards, and defects on any that it has no use for."""
        for bid in bids:
            kept = min(bid.agreed, self._wanted[bid.bidder])
            if kept < bid.agreed:
                kept = kept if kept >= bid.least else 0
                self._note(Kind.DEFECTED, bid, bid.agreed - kept)
                bid.agreed, bid.defected = kept, True
            self._wanted[bid.bidder] -= kept

    def _offer_again(self, posting: Posting) -> None:
        """To the largest remaining bidders first, then to those most recently excluded."""
        if not (spare := posting.lot - sum(bid.agreed for bid in posting.bids)):
            return
        out = {bid.bidder for bid in posting.excluded}
        remaining = sorted((b for b in posting.bids if b.bidder not in out), key=lambda b: -b.kw)
        for bid in (*remaining, *reversed(posting.excluded)):
            more = min(spare, bid.kw - bid.recorded - bid.agreed, self._wanted[bid.bidder])
            if more <= 0 or bid.defected:
                continue
            total = self._book.fit(bid.route, bid.agreed + more)
            if total >= bid.least and (more := total - bid.agreed) > 0:
                self._note(Kind.OFFERED_AGAIN, bid, more)
                bid.agreed = total
                self._wanted[bid.bidder] -= more
                spare -= more

    def _execute(self, postings: Sequence[Posting]) -> bool:
        """Take agreed deals through pending to recorded. True if the lines cut none of them."""
        for posting in postings:
            self._offer_again(posting)
        pending = [checked for posting in postings for checked in self._check(posting)]
        whole = True
        for bid, kw in pending:
            posting, recorded = bid.posting, 0
            if kw:
                deal = Deal(posting.auctioneer, bid.bidder, kw, posting.price, bid.route, bid.least)
                recorded = self._book.approve(deal)
            self._note(Kind.RECORDED if recorded else Kind.REJECTED, bid, recorded or bid.agreed)
            whole &= recorded == bid.agreed
            self._wanted[bid.bidder] += bid.agreed - recorded
            posting.lot -= recorded
            bid.recorded += recorded
            bid.agreed = 0
        return whole

    def _check(self, posting: Posting) -> list[tuple[Bid, int]]:
        """The auctioneer's own check, largest first. It cannot see others' pending deals."""
        room, checked = self._book.room[:], []
        for bid in sorted((bid for bid in posting.bids if bid.agreed), key=lambda b: -b.agreed):
            kw = min([bid.agreed, *(room[arc] for arc in bid.route.arcs)])
            if kw >= bid.least:
                for arc in bid.route.arcs:
                    room[arc] -= kw
                self._note(Kind.PENDING, bid, kw)
            checked.append((bid, kw if kw >= bid.least else 0))
        return checked

    def _note(self, kind: Kind, bid: Bid, kw: int) -> None:
        posting = bid.posting
        who = self._book.hour, posting.auctioneer, bid.bidder
        self._events.append(Event(kind, *who, kw, posting.price, posting.step, bid.route.charge))
