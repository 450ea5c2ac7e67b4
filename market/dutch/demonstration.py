"""One delivery day among built-in traders, as the control panel and the study play it."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from market.draws import Draws
from market.dutch.agents import CONFIGURED, BuiltInTrader
from market.dutch.curves import WEEK
from market.dutch.engine import Engine, Week
from market.dutch.events import Event
from market.dutch.parts import USUAL_CUSTOMERS, USUAL_SUPPLIERS, Trader
from market.dutch.rules import DutchRules
from market.dutch.terms import Terms

_INTERVALS = (4, 6, 8, 12, 24)


class Session(NamedTuple):
    hours_left: int
    events: list[Event]
    #: As the session left it.
    week: Week


def demonstration_rules(each: int = 5) -> DutchRules:
    """The paper's set-up: sellers auction, each at its own interval, and large bids go first."""

    def side(usual: tuple[Trader, ...]) -> list[dict[str, Any]]:
        turns = zip(range(each), cycle(usual), cycle(_INTERVALS))
        return [trader.model_dump() | {"interval": interval} for _, trader, interval in turns]

    traders = {"suppliers": side(USUAL_SUPPLIERS), "customers": side(USUAL_CUSTOMERS)}
    return DutchRules.parse({"collisions": "largest-first", **traders})


def play_day(terms: Terms, seed: int) -> Iterator[Session]:
    """First the week as it opens, with no events; then each session up to the delivery day."""
    engine, draws = Engine(terms), Draws(seed, [0])
    agent = BuiltInTrader(CONFIGURED, terms)
    offers = np.array([agent.offers_of(seat) for seat in range(len(terms.traders))])
    week = engine.open_week(draws, 0, 1)
    yield Session(WEEK, [], week)
    for period, hours_left in enumerate(terms.timetable, 1):
        week, events = engine.hold_session(draws, 0, period, week, offers[:, period - 1])
        yield Session(hours_left, events, week)
