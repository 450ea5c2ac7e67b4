"""The three experiments of Trigo, Marques and Coelho, over several seeds."""

from functools import partial

from experiments.studies.portfolio.figures import OfferedBlock, figures, last_offers
from experiments.studies.portfolio.findings import findings
from experiments.studies.portfolio.runs import (
    EXPERIMENTS,
    MAIN,
    QUICK_CASES,
    VARIANTS,
    Run,
    Runs,
    play,
    settled_count,
)
from experiments.studies.report import Estimate, Report, Table
from experiments.studies.study import Study

#: With fewer, many a monopolist has not yet come upon the ceiling.
_DAYS = 5000
_SEEDS_A_TASK = 10

#: The measures of `runs.play`, by their names in tables.
_MEASURES = {
    "price": "price",
    "at_ceiling": "days_at_ceiling_percent",
    "first_share": "major_share_percent",
    "first_earnings": "major_earnings",
    "last_earnings": "minor_earnings",
}


def run(study: Study) -> Report:
    seeds = study.seeds or (4 if study.quick else 10)
    days = study.periods or _DAYS
    runs = _play_all(study, seeds, days)
    rules = EXPERIMENTS[0].rules(MAIN, days)
    learning = rules.learning
    method = [
        f"Each experiment ran for {days:,} days under {seeds} seeds. A figure is the mean of the "
        f"last {settled_count(days):,} days, with its 95% interval over seeds. Learners never "
        f"stop exploring: epsilon is {learning.epsilon:g}, alpha {learning.alpha:g} and gamma "
        f"{learning.gamma:g}, as in the paper.",
        f"The paper leaves several values out. Here the ceiling is ${rules.price_cap:g}, the steps "
        f"are ${rules.small_step:g} and ${rules.large_step:g}, FIPP moves prices by "
        f"{rules.fipp_step:.0%}, PWSR withholds {rules.pwsr_share:.0%} of the reserve, and a "
        "unit's first block costs its average heat rate. An action's first tries are averaged, "
        "until one more counts for less than alpha.",
        "The claims are judged on Q-learning with those settings. Variants each change one "
        "thing: SARSA, Boltzmann choice, a constant alpha, or a first block that costs what "
        "the second does. In the tables the monopolist counts as the major.",
    ]
    title = "Portfolios that learn"
    return Report(title, method, findings(runs), figures(runs), _tables(runs))


def _play_all(study: Study, seeds: int, days: int) -> Runs:
    parts = [range(at, min(at + _SEEDS_A_TASK, seeds)) for at in range(0, seeds, _SEEDS_A_TASK)]
    cases = [(experiment, variant) for experiment in EXPERIMENTS for variant in VARIANTS]
    cases = [case for case in cases if case in QUICK_CASES or not study.quick]
    tasks = {
        f"{e.number} {v.name} {games}": partial(play, e, v, days, study.seed_for(e.number), games)
        for e, v in reversed(cases)
        for games in parts
    }
    done = study.run("Learning", tasks)
    return {
        (e.number, v.name): Run(
            e, v, days, [game for games in parts for game in done[f"{e.number} {v.name} {games}"]]
        )
        for e, v in cases
    }


def _cells(run: Run, values: dict[str, float]) -> list[float | None]:
    alone = len(run.experiment.companies) == 1
    return [None if alone and name == "last_earnings" else values[name] for name in _MEASURES]


def _tables(runs: Runs) -> list[Table]:
    summary, seeds, curves, offers = [], [], [], []
    for key, one in runs.items():
        means = {name: Estimate.of(one.settled(name)) for name in _MEASURES}
        shown = [f"{means[name]:,.{0 if 'earnings' in name else 1}f}" for name in _MEASURES]
        summary.append([*key, *shown[:-1], shown[-1] if len(one.experiment.companies) > 1 else ""])
        for seed, game in enumerate(one.games):
            seeds.append([*key, seed + 1, *_cells(one, game["settled"])])
            for at, day in enumerate(one.stretch_ends):
                point = {name: curve[at] for name, curve in game["curves"].items()}
                curves.append([*key, seed + 1, day, *_cells(one, point)])
            offers += [[*key, seed + 1, *block] for block in last_offers(one, seed)]
    keys, names = ["experiment", "variant", "seed"], list(_MEASURES.values())
    return [
        Table("summary", "The last days of each variant", [*keys[:2], *names], summary),
        Table("seeds", "The last days of each seed", [*keys, *names], seeds),
        Table("curves", "Learning curves", [*keys, "last_day", *names], curves),
        Table("offers", "The last day's offers", [*keys, *OfferedBlock._fields], offers),
    ]
