"""Q-learning companies on the western grid, with and without market power mitigation."""

from functools import partial

from experiments.studies.mitigation.outcomes import Outcomes
from experiments.studies.mitigation.runs import play
from experiments.studies.mitigation.setting import COMPETITIVE, SCENARIOS, choose_setting
from experiments.studies.mitigation.writeup import write_up
from experiments.studies.report import Report
from experiments.studies.study import Study

TAKES = ("--load", "--file")

SEEDS, QUICK_SEEDS = 15, 2


def run(study: Study) -> Report:
    setting = choose_setting(study)
    seeds = range(1, (study.seeds or (QUICK_SEEDS if study.quick else SEEDS)) + 1)
    # Every seed meets the same load, so offers at cost need to be cleared only once.
    runs = [(scenario, 0) for scenario in SCENARIOS if scenario.conduct == COMPETITIVE]
    runs += [(s, seed) for seed in seeds for s in SCENARIOS if s.conduct != COMPETITIVE]
    tasks = {
        f"{scenario}, seed {seed}": partial(play, setting, scenario, study.seed_for(seed))
        for scenario, seed in runs
    }
    played = study.run(f"Runs of {setting.days} days", tasks)
    scenarios = [scenario for scenario, _ in runs]
    return write_up(Outcomes(setting, list(zip(scenarios, played.values(), strict=True))))
