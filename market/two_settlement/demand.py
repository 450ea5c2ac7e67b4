"""The buyers' real demand, their four forecasts of it, and their demand curve.

Arrays are games × buyers.
"""

from dataclasses import dataclass, replace

import numpy as np

from market.arrays import Floats
from market.draws import Draws, fractions
from market.load import LoadRules, LoadSeries
from market.two_settlement.columns import METHODS
from market.two_settlement.rules import BID_LIMIT, TwoSettlementRules, dealt


@dataclass(frozen=True)
class Memory:
    """All that the forecasts need of past demand."""

    periods: int
    total: Floats
    recent: tuple[Floats, ...]
    smoothed: Floats


class Demand:
    def __init__(self, rules: TwoSettlementRules, series: LoadSeries | None, scale: bool) -> None:
        self._rules = rules
        usual = np.array(dealt(rules.demands, rules.buyers))
        if series is not None:
            series, total = replace(series, forecast=None).head(rules.periods), float(usual.sum())
            if scale:
                spread = total * rules.load.swing
                series = series.scaled(
                    LoadRules.model_construct(mean=total, spread=spread, error=0)
                )
            series.check_against(sum(dealt(rules.capacities, rules.sellers)))
            usual = np.maximum(usual * np.mean(series.load) / total, 0.001).round(3)
        self.series = series
        self.usual: Floats = usual
        self.methods = np.arange(rules.buyers) % len(METHODS)
        if rules.forecast.method != "mixed":
            self.methods[:] = list(METHODS).index(rules.forecast.method.replace("-", "_"))

    def real(self, draws: Draws, period: int) -> Floats:
        load = self._rules.load
        own = self.usual * (1 + load.noise * self._luck(draws, "demand", period))
        if self.series is None:
            turn = period / load.cycle + draws.uniform("phase", 0, 0.5)
            level = 1 + load.swing * np.sin(2 * np.pi * turn)
        else:
            level = self.series.load[period - 1] / own.sum(axis=1)
        demand: Floats = (own * level[:, None]).round(3)
        return demand

    def remember(self, memory: Memory | None, demand: Floats) -> Memory:
        if memory is None:
            return Memory(1, demand, (demand,), demand)
        terms = self._rules.forecast
        return Memory(
            memory.periods + 1,
            memory.total + demand,
            (*memory.recent, demand)[-terms.window :],
            terms.smoothing * demand + (1 - terms.smoothing) * memory.smoothed,
        )

    def forecasts(self, draws: Draws, period: int, memory: Memory | None) -> dict[str, Floats]:
        """By method. With no demand to go on, the forecast is the usual demand."""
        load = self._rules.load
        guess = self.usual * (1 + (load.swing + load.noise) * self._luck(draws, "guess", period))
        memory = memory or self.remember(None, np.broadcast_to(self.usual, guess.shape))
        return {
            "moving_average": np.mean(memory.recent, axis=0),
            "smoothing": memory.smoothed,
            "mean": memory.total / memory.periods,
            "random": guess,
        }

    def value(self, part_of_usual: Floats | float) -> Floats:
        """The price on the demand curve: steep for households, and then flat for business."""
        curve = self._rules.demand_curve
        corners = (0, curve.kink, BID_LIMIT), (curve.top_price, curve.kink_price, curve.end_price)
        return np.asarray(np.minimum(np.interp(part_of_usual, *corners), self._rules.price_cap))

    def _luck(self, draws: Draws, purpose: str, period: int) -> Floats:
        """Uniform on ± 1."""
        shape = len(draws.games), len(self.usual)
        games, buyers = np.indices(shape).reshape(2, -1)
        return 2 * fractions(draws.seat_keys(purpose, games, buyers), period).reshape(shape) - 1
