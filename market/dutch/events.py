"""What happens in a session. Earnings, the log and the messages are all read from these."""

from enum import IntEnum
from typing import NamedTuple

NOBODY = -1


class Kind(IntEnum):
    """The control panel stores these numbers."""

    POSTED = 0
    WITHDRAWN = 1
    BID = 2
    AWARDED = 3
    EXCLUDED = 4
    DEFECTED = 5
    OFFERED_AGAIN = 6
    PENDING = 7
    RECORDED = 8
    REJECTED = 9
    #: `auctioneer` holds the line's number, and `kw` the limit that is left.
    OUTAGE = 10
    #: The part of a recorded deal that an outage took away.
    UNDONE = 11


class Event(NamedTuple):
    kind: Kind
    hour: int
    auctioneer: int
    bidder: int = NOBODY
    kw: int = 0
    #: Cents a MWh, as are the next two.
    price: int = 0
    step: int = 0
    charge: int = 0
