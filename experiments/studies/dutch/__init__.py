"""The Dutch-auction paper's demonstration: is demand met with no auctioneer, and who pays what?"""

from functools import partial

from experiments.studies.dutch import figures, findings
from experiments.studies.dutch.days import BASE, measure_day, rotated, treatments
from experiments.studies.report import Report
from experiments.studies.study import Study
from market.dutch.demonstration import demonstration_rules, play_day
from market.dutch.log import write_log
from market.dutch.snapshots import take_snapshots
from market.dutch.terms import Terms
from market.dutch.workbook import read_workbook, write_workbook
from market.errors import InputError

TAKES = ("--file",)

#: Multiples of three, so that each buyer takes each desperation type equally often.
SEEDS, QUICK_SEEDS = 18, 6


def run(study: Study) -> Report:
    if len(study.files) > 1:
        raise InputError("the dutch study takes one workbook, so give --file once")
    if study.periods:
        raise InputError(
            "the dutch study plays one delivery day a seed; use --seeds, not --periods"
        )
    rules = read_workbook(study.files[0]) if study.files else demonstration_rules()
    seeds = range(study.seeds or (QUICK_SEEDS if study.quick else SEEDS))
    variants = treatments(rules)
    tasks = {
        f"{name} {seed}": partial(
            measure_day, variant if study.files else rotated(variant, seed), study.seed_for(seed)
        )
        for name, variant in variants.items()
        for seed in seeds
    }
    played = study.run("Trading", tasks)
    days = {name: [played[f"{name} {seed}"] for seed in seeds] for name in variants}

    terms = Terms(rules)
    _, *sessions = take_snapshots(terms, play_day(terms, study.seed_for(0)))
    source = f"as {study.files[0].name} sets them up" if study.files else "as in the paper"
    types = "" if study.files else ", and the buyers' desperation types move on by one"
    method = [
        f"{rules.sellers} sellers and {rules.buyers} buyers, {source}, trade the 24 hours of a "
        f"{rules.season} day in {len(sessions)} sessions over seven days. Each of {len(variants)} "
        f"treatments is played under the same {len(seeds)} seeds. From seed to seed the load and "
        f"the order of arrival change{types}. Intervals are 95%, over seeds.",
        "The paper prints no results, costs or curves. The pricing formulas, load shapes and grid "
        "are this project's own, so the figures show what the mechanism does under them.",
        "log.csv is the paper's log of the first seed. setup.xlsx is the set-up, to change and "
        "give back with --file.",
    ]
    return Report(
        "Dutch auctions with no auctioneer",
        method,
        findings.judge(days, rules.collisions),
        figures.draw(sessions[-1], days[BASE], terms.timetable),
        findings.tables(days),
        {"log.csv": write_log(terms, sessions), "setup.xlsx": write_workbook(rules)},
    )
