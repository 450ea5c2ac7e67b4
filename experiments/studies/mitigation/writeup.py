"""The study's report: its method in words, and its tables."""

from collections import Counter

import numpy as np

from experiments.studies.mitigation.figures import figures
from experiments.studies.mitigation.findings import findings
from experiments.studies.mitigation.outcomes import STRATEGIC, Outcomes
from experiments.studies.mitigation.setting import COST_SLOPE, COST_STEPS, SCENARIOS
from experiments.studies.report import Report, Table

_DAILY = ("forecast", "payment", "grid_payment", "cost", "largest", "short_hours")


def write_up(outcomes: Outcomes) -> Report:
    tables = [_scenarios(outcomes), _sellers(outcomes), _days(outcomes), _mitigated(outcomes)]
    title = "Market power mitigation on a grid"
    return Report(title, _method(outcomes), findings(outcomes), figures(outcomes), tables)


def _method(outcomes: Outcomes) -> list[str]:
    setting, rules = outcomes.setting, outcomes.market.rules
    case, ramps, reserves = rules.grid, rules.ramps, rules.reserves
    load = "a made-up summer" if setting.made_up_load else f"read from {setting.load.source}"
    if setting.western:
        region = (
            "The sellers are the largest units in California, and hold its reserves. Payments are "
            "those of its load, and costs those of the whole grid. A line is competitive unless "
            "it lies within northern or within southern California."
        )
    else:
        region = "The sellers are the largest units. The lines between zones are competitive."
    return [
        f"{setting.days} days and {outcomes.seeds} seeds on {rules.case} ({len(case.buses.number)} "
        f"buses), with {rules.sellers} Q-learning sellers; every other unit offers at cost. The "
        f"paper ran 184 days and 15 seeds, on a 225-bus model that is not public. Load is {load}, "
        "scaled so that its peak is the case's load, and is the same for every seed. Each ± is a "
        "95% interval over seeds.",
        f"Zones are the case's areas. {region} In the scenarios with owners, "
        f"{len(setting.owners)} units belong to entities that serve the nearest load, up to "
        f"{rules.owners.serves:g} times their capacity.",
        f"Where the case gives no ramps, a unit moves {ramps.operating:.0%} of its capacity a "
        f"minute ({ramps.regulation:.0%} in regulation, {ramps.reserve:.0%} as reserve). A "
        f"seller's flat marginal cost is tilted by {COST_SLOPE:.0%} each way, "
        f"and offered in {COST_STEPS} steps. Regulation up, regulation down and spinning "
        f"reserve cost ${reserves.up_cost:g}, ${reserves.down_cost:g} and "
        f"${reserves.spinning_cost:g} a MW. These are this project's choices.",
    ]


def _scenarios(outcomes: Outcomes) -> Table:
    measures = "payment", "grid_payment", "cost", "largest"
    rows = [
        [
            str(scenario),
            *(float(outcomes.rise(scenario, measure).mean()) for measure in measures),
            100 * float(outcomes.daily(scenario, "markup").mean()),
            float(np.mean([len(day) for run in runs for day in run["mitigated"]])),
            float(outcomes.daily(scenario, "short_hours").sum(axis=1).mean()),
        ]
        for scenario, runs in outcomes.runs.items()
    ]
    header = ["scenario", *(f"{measure}_rise_%" for measure in measures), "mean_markup_%"]
    header += ["mitigated_a_day", "short_hours_a_run"]
    return Table("scenarios", "The six scenarios", header, rows)


def _sellers(outcomes: Outcomes) -> Table:
    case, runs = outcomes.market.rules.grid, outcomes.runs[STRATEGIC[1]]
    capped = Counter(entry[0] for run in runs for day in run["mitigated"] for entry in day)
    markups = [outcomes.late_markups(scenario).mean(axis=0) for scenario in STRATEGIC]
    rows = [
        [
            unit + 1,
            int(case.buses.zone[case.units.bus[unit]]),
            float(case.units.most[unit]),
            "yes" if seat + 1 in outcomes.setting.owners else "",
            capped[seat] / len(runs),
            *(float(by_seat[seat]) for by_seat in markups),
        ]
        for seat, unit in enumerate(outcomes.market.rules.seat_units)
    ]
    header = ["unit", "zone", "mw", "owner", "days_mitigated", *map(str, STRATEGIC)]
    title = "The sellers, with their markups in % on the heavier days of the second half"
    return Table("sellers", title, header, rows)


def _days(outcomes: Outcomes) -> Table:
    rows = []
    for scenario in SCENARIOS:
        values = np.stack([outcomes.daily(scenario, measure) for measure in _DAILY], axis=2)
        for seed, day in np.ndindex(values.shape[:2]):
            rows.append([str(scenario), seed + 1, day + 1, *values[seed, day].tolist()])
    return Table("days", "Every day", ["scenario", "seed", "day", *_DAILY], rows)


def _mitigated(outcomes: Outcomes) -> Table:
    units, case = outcomes.market.rules.seat_units, outcomes.market.rules.grid
    rows = [
        [str(scenario), seed, day, units[seat] + 1, markup, hours, mwh, case.line_name(line)]
        for scenario in STRATEGIC
        for seed, run in enumerate(outcomes.runs[scenario], 1)
        for day, entries in enumerate(run["mitigated"], 1)
        for seat, markup, hours, mwh, line in entries
    ]
    header = ["scenario", "seed", "day", "unit", "markup", "hours_raised", "mwh_raised", "relieved"]
    return Table("mitigated", "Who was mitigated, and why", header, rows)
