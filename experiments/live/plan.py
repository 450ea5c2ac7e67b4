"""A session's plan: all that is decided before anybody joins. It never changes afterwards."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from market.designs import open_market, parse_rules
from market.errors import InputError
from market.load import LoadSeries
from market.protocol import Market
from market.rules import MAX_PERIODS, Section

MAX_ROUNDS = 50
MAX_PEOPLE = 5000


class SeatPlan(Section):
    """A seat for a person, unless it names a built-in agent or an uploaded one."""

    builtin: str = ""
    agent: int | None = Field(None, ge=1, lt=2**63, description="An uploaded agent's version")

    @model_validator(mode="after")
    def _one_holder(self) -> Self:
        if self.builtin and self.agent:
            raise ValueError("a seat takes a built-in agent or an uploaded one, not both")
        return self

    @property
    def for_person(self) -> bool:
        return not (self.builtin or self.agent)


class LoadPlan(Section):
    """A copy of a load series, as `LoadSeries.as_data` gives it."""

    load: list[float]
    forecast: list[float | None] | None = None
    source: str = "load"


class Treatment(Section):
    """One kind of market: its rules, its load and who sits in it."""

    name: str = Field("Main", min_length=1, max_length=80)
    rules: dict[str, Any] = Field(default_factory=dict, validate_default=True)
    load: LoadPlan | None = None
    scale_load: bool = False
    #: The first seats, in order. Any further seats are for people.
    lineup: tuple[SeatPlan, ...] = ()
    #: The built-in agent for people's seats that stay empty; the first standardized if blank.
    filler: str = ""

    @field_validator("rules")
    @classmethod
    def _spell_out(cls, rules: dict[str, Any]) -> dict[str, Any]:
        """Every rule is stored, so that a later change of a default cannot alter a record."""
        return parse_rules(rules).as_data()

    @model_validator(mode="after")
    def _playable(self) -> Self:
        market = self.open_market()
        if len(self.lineup) > market.seats:
            raise ValueError(f"the line-up has {len(self.lineup)} seats for {market.seats} sellers")
        for name in (self.filler, *(seat.builtin for seat in self.lineup)):
            if name and name not in market.strategies:
                raise ValueError(f"{name!r} is not one of {', '.join(market.strategies)}")
        return self

    def open_market(self) -> Market:
        series = LoadSeries(**self.load.model_dump()) if self.load else None
        return open_market(self.rules, series, scale_load=self.scale_load)

    @cached_property
    def seats(self) -> tuple[SeatPlan, ...]:
        return self.lineup + (SeatPlan(),) * (self.open_market().seats - len(self.lineup))

    @property
    def people(self) -> int:
        """How many people one such market seats."""
        return sum(seat.for_person for seat in self.seats)


class Round(Section):
    """One game for everybody."""

    #: Positions in `SessionPlan.treatments`, from 0. The round's markets take them in turn.
    treatments: tuple[int, ...] = Field((0,), min_length=1, max_length=200)
    #: Cuts the game short of its rules' periods.
    periods: int | None = Field(None, ge=1, le=MAX_PERIODS)
    #: Its earnings do not count, and its load is never that of a round that does.
    practice: bool = False
    #: Draw new groups for this round, instead of keeping the last round's.
    reshuffle: bool = False


class SessionPlan(Section):
    treatments: tuple[Treatment, ...] = Field(
        default_factory=lambda: (Treatment(),), min_length=1, max_length=200
    )
    rounds: tuple[Round, ...] = Field((Round(),), min_length=1, max_length=MAX_ROUNDS)
    #: The time to make an offer; a game's first period has double. None sets no limit.
    period_seconds: float | None = Field(30, ge=1, le=86_400)
    #: No market opens a period until every market has cleared the last.
    together: bool = False
    #: Which games meet the same drawn load: none, those of one round, or all.
    same_load: Literal["never", "round", "session"] = "round"
    #: Participants may hand their seat to an agent that they uploaded.
    own_agents: bool = False
    #: If false, only personal links admit people.
    join_by_code: bool = True
    max_people: int = Field(1000, ge=1, le=MAX_PEOPLE)
    #: Drawn when the session is created, unless given.
    seed: int | None = Field(None, ge=0, lt=2**53)

    @model_validator(mode="after")
    def _rounds_agree(self) -> Self:
        for number, round_ in enumerate(self.rounds, 1):
            for index in round_.treatments:
                if not 0 <= index < len(self.treatments):
                    raise ValueError(
                        f"round {number} names treatment {index}, and the treatments are "
                        f"numbered 0 to {len(self.treatments) - 1}"
                    )
        if len({any(self.treatments[i].people for i in r.treatments) for r in self.rounds}) > 1:
            raise ValueError("either every round has seats for people, or none has")
        return self

    @classmethod
    def parse(cls, data: Mapping[str, Any]) -> Self:
        """Validate `data`, or raise an `InputError` that names each bad key."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            causes = (
                f"{'.'.join(map(str, details['loc'])) or 'plan'}: "
                f"{details['msg'].removeprefix('Value error, ')}"
                for details in error.errors()[:10]
            )
            raise InputError("; ".join(causes)) from None

    @property
    def seats_people(self) -> bool:
        return any(self.treatments[index].people for index in self.rounds[0].treatments)

    @property
    def is_solo(self) -> bool:
        """Whether each person plays against agents alone."""
        return all(treatment.people <= 1 for treatment in self.treatments)

    @property
    def uploaded_agents(self) -> set[int]:
        return {seat.agent for each in self.treatments for seat in each.lineup if seat.agent}


def counterbalanced(treatments: Sequence[int]) -> tuple[Round, ...]:
    """Rounds in which every group meets every treatment, in the orders of a Williams square.

    Each treatment comes in each place, and straight after each other one, equally often.
    """
    count = len(treatments)
    first = [(step + 1) // 2 if step % 2 else -(step // 2) for step in range(count)]
    orders = [[treatments[(at + shift) % count] for at in first] for shift in range(count)]
    if count % 2:
        orders += [order[::-1] for order in orders]
    return tuple(Round(treatments=column) for column in zip(*orders, strict=True))
