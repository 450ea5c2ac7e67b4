"""The grid, the sellers and the load of the study, and its six scenarios."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from experiments.studies.study import Study
from market.arrays import Flags, Floats
from market.draws import Draws
from market.errors import InputError
from market.load import LoadSeries
from market.nodal.case import Case
from market.nodal.demand import DAY_SHAPE
from market.nodal.market import NodalMarket
from market.nodal.rules import NodalRules, Reserves, case_keys

WESTERN_CASE = "case240_pserc"
DAYS, QUICK_DAYS = 184, 6
SELLERS, OWNERS = 23, 5
COST_SLOPE, COST_STEPS = 0.2, 4

#: The areas of the western case that make up California.
_SOUTH, _NORTH = (21, 22, 24, 25, 26), (31, 32, 34, 35, 36, 37, 38, 39, 80)

COMPETITIVE, UNMITIGATED, MITIGATED = CONDUCTS = "competitive", "unmitigated", "mitigated"


class Scenario(NamedTuple):
    conduct: str
    owners: bool = False

    def __str__(self) -> str:
        return self.conduct + " with owners" * self.owners


SCENARIOS = tuple(Scenario(conduct, owners) for owners in (False, True) for conduct in CONDUCTS)


@dataclass(frozen=True)
class Setting:
    """The first seat holds the largest unit."""

    rules: dict[str, Any]
    load: LoadSeries
    days: int
    #: By bus: whether its load's payments are counted.
    region: Flags
    #: The seats, from 1, that load-serving entities hold in scenarios with owners.
    owners: list[int]
    western: bool
    made_up_load: bool

    def market(self, scenario: Scenario) -> NodalMarket:
        mitigation = self.rules.get("mitigation", {}) | {"enabled": scenario.conduct == MITIGATED}
        owners = {"seats": self.owners if scenario.owners else []}
        rules = NodalRules.parse(self.rules | {"mitigation": mitigation, "owners": owners})
        return NodalMarket(rules, self.load)


def choose_setting(study: Study) -> Setting:
    if len(study.files) > 1:
        raise InputError("the mitigation study takes one --file, a MATPOWER case")
    days = study.periods or (QUICK_DAYS if study.quick else DAYS)
    rules: dict[str, Any] = {"periods": days, "cost_slope": COST_SLOPE, "cost_steps": COST_STEPS}
    rules |= case_keys(study.files[0]) if study.files else {"case": WESTERN_CASE}
    case = NodalRules.parse(rules, "the study").grid
    region = case.buses.in_service
    if not study.files:
        region = np.isin(case.buses.zone, _SOUTH + _NORTH)
        rules |= _californian_rules(case, region)
    able = region[case.units.bus] & (case.units.most > 0)
    units = [u for u in np.argsort(-case.units.most, kind="stable").tolist() if able[u]][:SELLERS]
    rules["units"] = [unit + 1 for unit in units]
    series = study.load or LoadSeries(_summer(study.seed_for("load"), days).tolist())
    scaled = NodalMarket(NodalRules.parse(rules, "the study"), series, scale_load=True)
    assert scaled.load is not None
    owners = _owners(case, units)
    western, made_up = not study.files, study.load is None
    return Setting(rules, scaled.load, scaled.periods, region, owners, western, made_up)


def _californian_rules(case: Case, region: Flags) -> dict[str, Any]:
    """The sellers hold California's reserves, and only lines within its halves are watched."""
    share, usual = case.buses.load[region].sum() / case.buses.load.sum(), Reserves()
    ends = case.buses.zone[[case.lines.start, case.lines.end]]
    local = np.isin(ends, _SOUTH).all(axis=0) | np.isin(ends, _NORTH).all(axis=0)
    return {
        "reserves": {
            "providers": "sellers",
            "regulation": round(float(usual.regulation * share), 5),
            "spinning": round(float(usual.spinning * share), 5),
        },
        "mitigation": {"competitive_lines": (np.flatnonzero(~local) + 1).tolist()},
    }


def _owners(case: Case, units: list[int]) -> list[int]:
    """The seats of the five largest units, with no two in a zone while other zones have none."""
    zones = case.buses.zone[case.units.bus[units]].tolist()
    seats = sorted(range(len(units)), key=lambda seat: zones[:seat].count(zones[seat]))
    return [seat + 1 for seat in seats[: min(OWNERS, max(1, len(units) // 3))]]


def _summer(seed: int, days: int) -> Floats:
    """Hourly load from May to October: a hump in July, lower weekends, and spells of weather."""
    day = np.arange(days)
    season = 0.82 + 0.13 * np.sin(np.pi * (day % DAYS + 8) / (DAYS + 8)) ** 2
    weather = Draws(seed, np.arange(days + 2)).uniform("weather", 0, 0.06)
    peaks = season - 0.05 * (day % 7 < 2) + np.convolve(weather, np.ones(3) / 3, "valid")
    return np.outer(peaks, DAY_SHAPE).ravel()
