"""The paper's three experiments (Table IV), and the ways in which each is run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from market.arrays import Floats
from market.batch import play_batch
from market.designs import open_market
from market.draws import Draws
from market.portfolio import columns
from market.portfolio.rules import PortfolioRules
from market.portfolio.units import PAPER_UNITS
from market.sellers import BuiltIn

#: The points on a learning curve, each the mean over an equal stretch of days.
STRETCHES = 100
#: A run is judged by this last part of its days.
SETTLED = 0.2

_COAL, _CYCLE, _TURBINE = (unit.name for unit in PAPER_UNITS)
_RIVALS = {"Major": [_COAL] * 2 + [_CYCLE] * 4, "Minor": [_CYCLE] * 3 + [_TURBINE]}


@dataclass(frozen=True)
class Variant:
    name: str
    learner: str = "Q"
    rules: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Experiment:
    number: int
    title: str
    companies: dict[str, list[str]]
    load: float
    #: The agents in the first seats. The others learn.
    fixed: tuple[str, ...] = ()

    def rules(self, variant: Variant, days: int) -> PortfolioRules:
        own = {
            "companies": list(self.companies.values()),
            "periods": days,
            "hourly_offers": False,
            "load": {"mean": self.load, "spread": 0, "error": 0, "swing": 0},
        }
        return PortfolioRules.parse(own | variant.rules)


MONOPOLY = Experiment(1, "A monopolist", {"Monopolist": [_COAL, _CYCLE, _TURBINE]}, 600)
ONE_LEARNS = Experiment(2, "The minor company learns", _RIVALS, 2000, fixed=("MARKUP",))
BOTH_LEARN = Experiment(3, "Both companies learn", _RIVALS, 2000)
EXPERIMENTS = (MONOPOLY, ONE_LEARNS, BOTH_LEARN)

MAIN = Variant("Q-learning")
CONSTANT_RATE = Variant("Constant alpha", rules={"learning": {"average_first": False}})
CHEAP_FIRST_BLOCK = Variant("Cheap first block", rules={"first_block": "next"})
VARIANTS = (
    MAIN,
    Variant("SARSA", "SARSA"),
    Variant("Boltzmann", rules={"learning": {"choice": "boltzmann"}}),
    CONSTANT_RATE,
    CHEAP_FIRST_BLOCK,
)

#: All that the findings need.
QUICK_CASES = (
    *((experiment, MAIN) for experiment in EXPERIMENTS),
    (MONOPOLY, CONSTANT_RATE),
    (ONE_LEARNS, CHEAP_FIRST_BLOCK),
)


def play(
    experiment: Experiment,
    variant: Variant,
    days: int,
    seed: int,
    games: Sequence[int],
    heartbeat: Callable[[], None] | None = None,
) -> list[dict[str, Any]]:
    """For each game: its measures by stretch and once settled, and its last day."""
    rules = experiment.rules(variant, days)
    market = open_market(rules)
    names = (*experiment.fixed, *[variant.learner] * market.seats)[: market.seats]
    lineups, sellers = [range(market.seats)] * len(games), [BuiltIn(name) for name in names]
    draws = Draws(seed, games)
    trace = play_batch(market, sellers, lineups, draws, trace=True, each_period=heartbeat).trace
    assert trace is not None

    records = []
    for results, offers in zip(trace.results, trace.offers, strict=True):
        price = results[:, 0, columns.PRICE]
        daily = {
            "price": price,
            "at_ceiling": 100.0 * (price.round(2) == rules.price_cap),
            "first_share": results[:, 0, columns.SHARE],
            "first_earnings": results[:, 0, columns.EARNINGS],
            "last_earnings": results[:, -1, columns.EARNINGS],
        }
        settled = slice(-settled_count(days), None)
        records.append(
            {
                "curves": {name: _by_stretch(values) for name, values in daily.items()},
                "settled": {name: float(values[settled].mean()) for name, values in daily.items()},
                "offers": [market.decode_offer(*offer) for offer in enumerate(offers[-1])],
                "sold": results[-1, :, columns.FIRST_BLOCK : market.history_width].tolist(),
                "price": float(price[-1]),
            }
        )
    return records


def settled_count(length: int) -> int:
    return max(1, round(SETTLED * length))


def _stretches(daily: Floats) -> list[Floats]:
    return np.array_split(daily, min(STRETCHES, len(daily)))


def _by_stretch(daily: Floats) -> list[float]:
    return [float(stretch.mean()) for stretch in _stretches(daily)]


@dataclass(frozen=True)
class Run:
    """One experiment under one variant, with what `play` gave for each seed."""

    experiment: Experiment
    variant: Variant
    days: int
    games: list[dict[str, Any]]

    def settled(self, measure: str) -> Floats:
        return np.array([game["settled"][measure] for game in self.games])

    def curves(self, measure: str) -> Floats:
        """Seeds × stretches."""
        return np.array([game["curves"][measure] for game in self.games])

    @property
    def stretch_ends(self) -> list[int]:
        return [int(stretch[-1]) for stretch in _stretches(np.arange(1.0, self.days + 1))]


Runs = dict[tuple[int, str], Run]
