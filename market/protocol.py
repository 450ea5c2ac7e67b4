"""What a market design supplies. Sessions, the sandbox and tournaments know nothing else of it.

Everything works on a batch: the first axis of an array is the game and the second the seat.
A live game is a batch of one. Periods count from 1 and seats from 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from market.arrays import Flags, Floats, Ints
from market.draws import Draws
from market.load import LoadSeries
from market.rules import Rules

#: An offer as agents, browsers and the database hold it: JSON data.
PlainOffer = Any

#: A built-in agent with no memory: from rows of observations, and the seat of each, to rows of
#: encoded offers. Further columns may follow the observations.
Strategy = Callable[[Floats, Ints], Floats]

#: Called once for each period in turn, with a row for each seat that it holds: the observation,
#: then the last period's results up to `Market.history_width`. Returns rows of encoded offers.
Mind = Callable[[int, Floats], Floats]


@runtime_checkable
class Learner(Protocol):
    """A built-in agent that remembers, or draws lots."""

    def start(self, draws: Draws, games: Ints, seats: Ints) -> Mind:
        """Take a seat in each of `games`, which are places in `draws`.

        Each row must play the same alone as in a batch, so key its draws by `draws.seat_keys`.
        """


@dataclass(frozen=True)
class Outcome:
    """One cleared period of a batch."""

    #: games × `Market.total_columns`. For the record; never shown to a seat.
    totals: Floats
    #: games × seats × `Market.result_columns`. All that each seat may learn.
    results: Floats
    #: What a stateful design carries into the next period.
    state: Any = None


@dataclass(frozen=True)
class FlatOffers:
    """Offers that are a plain list of numbers, which the sandbox reads without Python's help.

    Such an offer is encoded as its numbers, with NaN for None, and then zeros.
    """

    length: int
    low: float
    high: float


class Market(Protocol):
    """A design with its rules and load. It holds no game's state, and can be pickled."""

    @property
    def rules(self) -> Rules: ...

    @property
    def load(self) -> LoadSeries | None: ...

    @property
    def seats(self) -> int: ...

    @property
    def roles(self) -> tuple[str, ...]:
        """Each seat's role, such as `seller` or `buyer`. A tournament ranks one role."""

    @property
    def equal_seats(self) -> bool:
        """Whether the seats of a role are alike. If not, entrants rotate through them."""

    @property
    def stateful(self) -> bool:
        """Whether a period depends on `Outcome.state` of the one before."""

    @property
    def periods(self) -> int:
        """The rules' periods, or fewer if the load series is shorter."""

    @property
    def observation_columns(self) -> Mapping[str, str]:
        """What a seat sees before it offers: names, with their meanings for a codebook."""

    @property
    def result_columns(self) -> Mapping[str, str]:
        """What a seat learns afterwards. The first is `earnings`."""

    @property
    def total_columns(self) -> Mapping[str, str]:
        """What the record keeps of the whole market."""

    @property
    def history_width(self) -> int:
        """How many of the leading result columns an agent's history holds."""

    @property
    def offer_width(self) -> int:
        """The length of an encoded offer."""

    @property
    def flat_offers(self) -> FlatOffers | None: ...

    @property
    def strategies(self) -> Mapping[str, Strategy | Learner]:
        """The built-in agents by name. Each can take any seat."""

    @property
    def standardized(self) -> tuple[str, ...]:
        """The built-in agents that entrants are compared with. The first ones fill empty seats."""

    @property
    def view_file(self) -> Path:
        """The module whose `Views` builds an agent's `view`. It runs inside the sandbox."""

    def briefing(self, seat: int) -> dict[str, Any]:
        """What a seat knows from the start, as JSON data."""

    def observe(self, draws: Draws, period: int, state: Any = None) -> Floats:
        """games × seats × `observation_columns`. `state` is None in the first period."""

    def default_offer(self, seat: int) -> PlainOffer:
        """What is offered for a seat that faults, or misses its first deadline."""

    def encode_offer(self, seat: int, offer: PlainOffer) -> Floats:
        """Validate an offer from anywhere, or raise `OfferError`."""

    def decode_offer(self, seat: int, encoded: Floats) -> PlainOffer:
        """The offer as it is cleared, rounded to the market's ticks."""

    def offer_curve(self, seat: int, offer: PlainOffer) -> list[tuple[float, float]]:
        """The (MW, price) steps that an offer adds to the supply curve, cheapest first."""

    def clear(
        self, draws: Draws, period: int, offers: Floats, faulted: Flags, state: Any = None
    ) -> Outcome:
        """Clear games × seats × `offer_width`. Pure: it changes none of its arguments."""


@runtime_checkable
class BoxActions(Protocol):
    """What a market adds to be a learning environment, unless it has `flat_offers`."""

    def action_size(self, seat: int) -> int: ...

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        """A valid offer for any `action_size` numbers from 0 to 1."""


@runtime_checkable
class LimitsPeople(Protocol):
    """What a market adds if it allows people less than it allows agents."""

    def check_persons_offer(self, seat: int, offer: PlainOffer) -> None:
        """Raise `OfferError` if a person may not make this valid offer."""
