"""Table 3 of the day-ahead and real-time paper: who earns most, and does learning pay?"""

from functools import partial

import numpy as np

from experiments.studies.report import Report
from experiments.studies.study import Study
from experiments.studies.two_settlement import figures, findings, runs
from market.errors import InputError

REPLICATIONS, PERIODS = 100, 120
QUICK_REPLICATIONS, QUICK_PERIODS = 10, 45
#: Replications in one task.
BATCH = 10
#: The paper gives no load, so the middle mix is also played at these, in percent of capacity.
OTHER_LOADS = (15, 30, 45, 75)


def run(study: Study) -> Report:
    count = study.seeds or (QUICK_REPLICATIONS if study.quick else REPLICATIONS)
    periods = study.periods or (QUICK_PERIODS if study.quick else PERIODS)
    if periods < 2:
        raise InputError("this study needs --periods of 2 or more: one at random, one to learn")
    batches = [range(first, min(first + BATCH, count)) for first in range(0, count, BATCH)]
    half = runs.MIXES[1]
    cases = [(runs.LOAD, mix, games) for mix in runs.MIXES for games in batches]
    cases += [(load, half, batches[0]) for load in OTHER_LOADS]
    tasks = {
        f"{load} {mix} {games}": partial(runs.play, periods, load, mix, study.seed_for(), games)
        for load, mix, games in cases
    }
    played = dict(zip(cases, study.run("Trading", tasks).values(), strict=True))

    main = [[played[runs.LOAD, mix, games] for games in batches] for mix in runs.MIXES]
    rewards = np.stack([np.concatenate([part["rewards"] for part in mix]) for mix in main], axis=1)
    by_load = {
        load: findings.by_type(np.array(played[load, half, batches[0]]["rewards"])[:, None], [half])
        for load in (runs.LOAD, *OTHER_LOADS)
    }
    sizes = [len(games) for games in batches]
    wins = np.average([[part["wins"] for part in mix] for mix in main], 1, sizes).mean(axis=0)
    rules = runs.study_market(periods, runs.LOAD).rules
    method = [
        f"{rules.sellers} generators in eight types and {rules.buyers} wholesalers trade for "
        f"{periods} periods, with 30%, 50% and 70% of each group learning, in {count} replications "
        f"of each mix. All bid at random for the first {rules.random_periods} periods, and rewards "
        "count from then on. Intervals are 95%, over replications.",
        "The paper gives no costs, capacities, demands or periods, so compare directions and "
        f"ratios, not dollars. Here each type has a generator of {runs.CAPACITY} MW at each of ten "
        f"costs from ${min(runs.COSTS)} to ${max(runs.COSTS)}, and usual demand is {runs.LOAD}% of "
        f"capacity. The table of other loads has {sizes[0]} replications of each.",
        f"“Far more” is taken as over {findings.FAR} times as much, and “slightly more” as under "
        f"{findings.SLIGHTLY} times.",
    ]
    return Report(
        "Day-ahead and real-time markets",
        method,
        findings.judge(rewards),
        figures.draw(main[1][0]["monitor"], rules.random_periods, rewards),
        [findings.table_3(rewards), findings.other_loads(by_load), findings.chances(wins)],
    )
