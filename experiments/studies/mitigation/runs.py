"""One run of one scenario: the work that goes to a worker."""

from collections.abc import Callable
from typing import Any

import numpy as np

from experiments.studies.mitigation.setting import COMPETITIVE, Scenario, Setting
from market.draws import Draws
from market.players import start_mind

#: JSON data: for each name, a value a day, or a list of them by seat.
Run = dict[str, list[Any]]


def play(
    setting: Setting, scenario: Scenario, seed: int, heartbeat: Callable[[], None] | None
) -> Run:
    market, draws = setting.market(scenario), Draws(seed, [0])
    seats, units = np.arange(market.seats), market.operator.seat_units
    strategy = market.strategies["MC" if scenario.conduct == COMPETITIVE else "QL"]
    mind = start_mind(strategy, draws, np.zeros_like(seats), seats)
    results = np.zeros((market.seats, market.history_width))
    run: Run = {}
    for day in range(1, market.periods + 1):
        offers = mind(day, np.hstack([market.observe(draws, day)[0], results]))
        (cleared,) = market.clear_days(draws, day, offers[None])
        totals, results = market.summarize(cleared, np.zeros(market.seats, bool))
        results = results[:, : market.history_width]
        named = dict(zip(market.total_columns, totals.tolist(), strict=True))
        seat_of = units.tolist().index
        measures = {
            "forecast": named["forecast"],
            "cost": named["cost"],
            "grid_payment": named["payment"],
            "short_hours": named["short_hours"],
            "payment": round(cleared.settlement.payment[setting.region].sum(), 2),
            "profit": cleared.settlement.profit[units].round(2).tolist(),
            "markup": offers[:, 0].tolist(),
            "mitigated": [
                [seat_of(m.unit), m.markup, len(m.hours), round(m.raised_mwh, 1), m.line]
                for m in cleared.mitigated
            ],
        }
        for name, value in measures.items():
            run.setdefault(name, []).append(value)
        if heartbeat:
            heartbeat()
    return run
