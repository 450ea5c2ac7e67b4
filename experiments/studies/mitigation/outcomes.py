"""The finished runs, as arrays to compare."""

from collections.abc import Sequence

import numpy as np

from experiments.studies.mitigation.runs import Run
from experiments.studies.mitigation.setting import COMPETITIVE, SCENARIOS, Scenario, Setting
from market.arrays import Flags, Floats

BENCHMARK = Scenario(COMPETITIVE)
STRATEGIC = tuple(scenario for scenario in SCENARIOS if scenario.conduct != COMPETITIVE)


class Outcomes:
    def __init__(self, setting: Setting, runs: Sequence[tuple[Scenario, Run]]) -> None:
        self.setting = setting
        self.market = setting.market(BENCHMARK)
        self.runs = {s: [run for own, run in runs if own == s] for s in SCENARIOS}
        self.seeds = len(self.runs[STRATEGIC[0]])

    def daily(self, scenario: Scenario, measure: str) -> Floats:
        """Seeds × days. `largest` and `others` are the profits of those units."""
        if measure not in ("largest", "others"):
            return np.array([run[measure] for run in self.runs[scenario]], dtype=float)
        profit = self.daily(scenario, "profit")
        if measure == "largest":
            return profit[..., 0]
        unowned: Floats = np.delete(profit, np.array(self.setting.owners) - 1, axis=2).sum(axis=2)
        return unowned

    def rise(
        self,
        scenario: Scenario,
        measure: str,
        days: slice = slice(None),
        over: Scenario = BENCHMARK,
    ) -> Floats:
        """For each seed, the percentage by which the sum over `days` passes that of `over`."""
        own, base = (self.daily(s, measure)[:, days].sum(axis=1) for s in (scenario, over))
        # A unit that never runs has no profit to compare with.
        percent: Floats = 100 * (own - base) / np.abs(base).clip(1)
        return percent

    def late_markups(self, scenario: Scenario) -> Floats:
        """Seeds × seats: the mean markup in percent, over the heavier days of the second half."""
        load = self.daily(BENCHMARK, "forecast")[0]
        days: Flags = np.arange(len(load)) >= len(load) // 2
        days &= load >= np.median(load[days])
        means: Floats = 100 * self.daily(scenario, "markup")[:, days].mean(axis=1)
        return means
