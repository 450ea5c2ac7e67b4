"""A session told as the messages between its agents (the paper's Figures 7 to 9)."""

from collections.abc import Iterator
from typing import NamedTuple

from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.events import Event, Kind
from market.dutch.snapshots import Snapshot
from market.dutch.terms import Terms

#: Senders and recipients that are not seats.
CONTROL, BOARD = -2, -3
OTHER_NAMES = {CONTROL: "ExpCtl", BOARD: "Board"}

_AUCTIONEER, _BIDDER = "auctioneer", "bidder"
#: Who sends it to whom, its subject, and its text.
_WORDING: dict[Kind, tuple[str | int, str | int, str, str]] = {
    Kind.POSTED: (_AUCTIONEER, BOARD, "Offer", "{trade} {mw} at {price}; next {way} by {step}"),
    Kind.WITHDRAWN: (_AUCTIONEER, BOARD, "Withdrawal", "The auction is closed"),
    Kind.BID: (_BIDDER, _AUCTIONEER, "Bid", "{mw} at {price}, with a deposit of {deposit}"),
    Kind.AWARDED: (_AUCTIONEER, _BIDDER, "Award", "{mw} at {price}"),
    Kind.EXCLUDED: (_AUCTIONEER, _BIDDER, "Exclusion", "A collision leaves nothing of {mw}"),
    Kind.DEFECTED: (_BIDDER, _AUCTIONEER, "Defection", "Refuses {mw} and forfeits {deposit}"),
    Kind.OFFERED_AGAIN: (_AUCTIONEER, _BIDDER, "Second offer", "{mw} more at {price}, accepted"),
    Kind.PENDING: (_AUCTIONEER, BOARD, "Pending", "{mw} with {bidder}"),
    Kind.RECORDED: (BOARD, _BIDDER, "Recorded", "{mw} with {auctioneer} at {price}{carriage}"),
    Kind.REJECTED: (BOARD, _BIDDER, "Rejected", "The lines cannot carry {mw} with {auctioneer}"),
    Kind.OUTAGE: (CONTROL, BOARD, "Outage", "{line} can now carry {mw}"),
    Kind.UNDONE: (
        BOARD,
        _BIDDER,
        "Undone",
        "The outage takes {mw} from the deal with {auctioneer}",
    ),
}
_STAGES = {Kind.POSTED: 0, Kind.WITHDRAWN: 0, Kind.BID: 1}


class Message(NamedTuple):
    sender: int
    recipient: int
    #: A subject of the control agent's, or what happened.
    about: str | Event

    @property
    def hour(self) -> int | None:
        return self.about.hour if isinstance(self.about, Event) else None

    def concerns(self, seat: int) -> bool:
        parties = [self.sender, self.recipient]
        if isinstance(self.about, Event) and self.about.kind is not Kind.OUTAGE:
            parties += [self.about.auctioneer, self.about.bidder]
        return seat in parties

    def words(self, terms: Terms) -> tuple[str, str]:
        """The subject and the text."""
        event = self.about
        if isinstance(event, str):
            return event, ""
        _, _, subject, text = _WORDING[event.kind]
        mw = f"{event.kw / KW_PER_MW:,.10g} MW"
        if event.kind is Kind.OUTAGE:
            return subject, text.format(line=terms.lines[event.auctioneer].name, mw=mw)
        sells = terms.signs[event.auctioneer] < 0
        return subject, text.format(
            mw=mw,
            price=_dollars(event.price),
            step=_dollars(event.step),
            deposit=_dollars(event.step * event.kw / KW_PER_MW),
            carriage=f"; transmission {_dollars(event.charge)}" if event.charge else "",
            trade="Sells" if sells else "Buys",
            way="down" if sells else "up",
            auctioneer=terms.names[event.auctioneer],
            bidder=terms.names[event.bidder],
        )


def name_of(terms: Terms, party: int) -> str:
    return OTHER_NAMES.get(party) or terms.names[party]


def set_up_messages(terms: Terms) -> list[Message]:
    return [*_to_all(terms, "Setup"), *_from_all(terms, "Ready")]


def quit_messages(terms: Terms) -> list[Message]:
    return list(_to_all(terms, "Quit"))


def session_messages(terms: Terms, snapshot: Snapshot) -> list[Message]:
    """Products trade side by side, so all postings come first, and then all bids."""
    events = [Event(Kind(kind), *rest) for kind, *rest in snapshot.events.tolist()]
    events.sort(key=lambda event: _STAGES.get(event.kind, len(_STAGES)))
    return [
        *_to_all(terms, "Time update"),
        *_from_all(terms, "Acknowledgement"),
        *_to_all(terms, "Proceed"),
        *map(_message, events),
        *_from_all(terms, "Results"),
    ]


def _message(event: Event) -> Message:
    parties = _WORDING[event.kind][:2]
    sender, recipient = (getattr(event, who) if isinstance(who, str) else who for who in parties)
    return Message(sender, recipient, event)


def _to_all(terms: Terms, subject: str) -> Iterator[Message]:
    return (Message(CONTROL, seat, subject) for seat in range(len(terms.names)))


def _from_all(terms: Terms, subject: str) -> Iterator[Message]:
    return (Message(seat, CONTROL, subject) for seat in range(len(terms.names)))


def _dollars(cents: float) -> str:
    return f"${cents / CENTS_PER_DOLLAR:,.2f}"
