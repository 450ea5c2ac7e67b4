"""Who can hold a seat."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from market.code import AgentCode
from market.protocol import PlainOffer


@dataclass(frozen=True)
class Fault:
    """What went wrong for an agent. Period 0 is its loading."""

    period: int
    message: str

    def __str__(self) -> str:
        return f"{f'period {self.period}' if self.period else 'loading'}: {self.message}"


@dataclass(frozen=True)
class BuiltIn:
    """One of the market's own agents. As an entrant it may go by another name."""

    strategy: str
    alias: str | None = None

    @property
    def name(self) -> str:
        return self.alias or self.strategy


@dataclass(frozen=True)
class Recorded:
    """Offers already made, one a period, and the periods in which the seat faulted."""

    name: str
    offers: Sequence[PlainOffer] = field(repr=False)
    faulted: Collection[int] = ()


@dataclass(frozen=True)
class Withdrawn:
    """An agent that overran too often. It keeps its seats, and faults in every period."""

    name: str
    reason: str


Seller = BuiltIn | AgentCode | Recorded | Withdrawn
