"""The study's market, and a batch of its replications with all traders in arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from market.arrays import Flags, Floats
from market.draws import Draws
from market.learning.sigmoid import SigmoidLearners
from market.stepwise import name_cells
from market.two_settlement.agents import ANY_SELLER, TYPES, Desk, Trader
from market.two_settlement.market import TwoSettlementMarket
from market.two_settlement.monitor import curves
from market.two_settlement.rules import TwoSettlementRules

OF_A_TYPE = 10
BUYERS = 900
#: Each type has one generator at each cost.
COSTS = tuple(range(20, 50, 3))
CAPACITY = 100
#: Wholesalers come in three sizes, as multiples of the mean.
SIZES = (0.75, 1, 1.25)
#: Usual demand in percent of capacity, as in the classroom market.
LOAD = 60
MIXES = (30, 50, 70)
#: The generators' types, then the wholesalers.
GROUPS = (*TYPES, "wholesalers")


def study_market(periods: int, load: int) -> TwoSettlementMarket:
    sellers = OF_A_TYPE * len(TYPES)
    mean = sellers * CAPACITY * load / 100 / BUYERS
    rules = {
        "sellers": sellers,
        "buyers": BUYERS,
        "periods": periods,
        "random_periods": max(periods // 3, 1),
        # The paper has no cap, and no markup reaches this one.
        "price_cap": 100 * max(COSTS),
        "costs": COSTS,
        "capacities": [CAPACITY],
        "demands": [mean * size for size in SIZES],
    }
    return TwoSettlementMarket(TwoSettlementRules.parse(rules))


def who_learns(games: Sequence[int], seats: int, mix: int) -> Flags:
    """`mix` percent of every ten seats. Over ten replications, each seat learns equally often."""
    learns: Flags = np.add.outer(games, 3 * np.arange(seats)) % OF_A_TYPE < mix * OF_A_TYPE // 100
    return learns


def play(
    periods: int,
    load: int,
    mix: int,
    seed: int,
    games: Sequence[int],
    heartbeat: Callable[[], None] | None = None,
) -> dict[str, Any]:
    """As JSON data. `rewards` is replications × groups × (not learning, learning), in $ a period.

    Rewards count from the end of the random periods.
    """
    market, draws = study_market(periods, load), Draws(seed, games)
    learns = who_learns(games, market.seats, mix)
    group = np.minimum(np.arange(market.seats) // OF_A_TYPE, len(TYPES))
    cells = [
        (group == at) & (learns == flag) for at in range(len(GROUPS)) for flag in (False, True)
    ]
    desks = []
    for at, cell in enumerate(cells):
        trader = Trader(market.terms, TYPES.get(GROUPS[at // 2], ANY_SELLER), learns=at % 2 == 1)
        desks.append((np.flatnonzero(cell), Desk(trader, draws, *np.nonzero(cell))))

    offers = np.zeros((learns.size, market.offer_width))
    last, earned = np.zeros((learns.size, 1)), np.zeros(learns.shape)
    state, totals, no_faults = None, [], np.zeros_like(learns)
    for period in range(1, periods + 1):
        if heartbeat:
            heartbeat()
        news = np.hstack([market.observe(draws, period, state).reshape(learns.size, -1), last])
        for rows, desk in desks:
            offers[rows] = desk(period, news.take(rows, axis=0))
        outcome = market.clear(draws, period, offers.reshape(*learns.shape, -1), no_faults, state)
        state, last = outcome.state, outcome.results[..., 0].reshape(-1, 1)
        totals.append(outcome.totals[0])
        if period > market.rules.random_periods:
            earned += outcome.results[..., 0] / (periods - market.rules.random_periods)

    rewards = np.array([(earned * cell).sum(axis=1) / cell.sum(axis=1) for cell in cells])
    return {
        "rewards": rewards.T.reshape(len(games), len(GROUPS), 2).tolist(),
        "wins": [
            [float(bidders.win_chance().mean()), float((last[rows] > 0).mean())]
            for rows, desk in desks
            for _, bidders in desk.groups
            if isinstance(bidders, SigmoidLearners)
        ],
        "monitor": _monitor(market, offers, totals) if games[0] == 0 else None,
    }


def _monitor(market: TwoSettlementMarket, offers: Floats, totals: list[Floats]) -> dict[str, Any]:
    """The first replication: every period's totals, and the last period's curves."""
    rows = [name_cells(market.total_columns, each) for each in totals]
    plain = [market.decode_offer(seat, offers[seat]) for seat in range(market.seats)]
    return {"totals": rows, "curves": curves(market, plain, rows[-1])}
