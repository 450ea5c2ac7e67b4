"""The mitigation study, at a very small size."""

import numpy as np
import pytest

from experiments.studies import mitigation
from experiments.studies.mitigation.findings import findings
from experiments.studies.mitigation.outcomes import Outcomes
from experiments.studies.mitigation.setting import SCENARIOS, Scenario, choose_setting
from experiments.studies.study import Study
from market.load import LoadSeries
from tests.market.nodal.grids import POCKET
from tournament.checkpoints import FolderCheckpoints
from tournament.workers import Workers


def study(folder, progress=lambda *_: None, **options):
    return Study(1, False, Workers(), FolderCheckpoints(folder), progress, **options)


def test_the_default_is_the_papers_size_on_the_western_case(tmp_path):
    setting = choose_setting(study(tmp_path))
    market = setting.market(Scenario("mitigated", owners=True))
    assert (market.periods, market.seats, market.roles.count("retailer")) == (184, 23, 5)
    assert max(setting.load.load) == pytest.approx(market.rules.grid.buses.load.sum())
    largest = market.briefing(0)
    assert largest["serves"] == pytest.approx(2 * largest["unit"]["capacity"])


def test_a_run_on_a_users_grid_and_load_resumes_to_the_same_report(tmp_path):
    (grid := tmp_path / "pocket.m").write_text(POCKET)
    load = LoadSeries((5000 + 1000 * np.sin(np.arange(100) / 4)).tolist(), source="mine.csv")
    options = {"seeds": 2, "load": load, "files": (grid,)}
    whole = mitigation.run(study(tmp_path / "whole", **options))

    def die(done, *_):
        if done == 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mitigation.run(study(tmp_path / "cut", die, **options))
    counts = []
    resumed = mitigation.run(study(tmp_path / "cut", lambda n, *_: counts.append(n), **options))
    assert (counts[0], counts[-1]) == (7, 10)
    assert (resumed.findings, resumed.tables) == (whole.findings, whole.tables)

    assert whole.method[0].startswith("4 days and 2 seeds on pocket.m")
    assert [figure.caption[:8] for figure in whole.figures] == [f"Figure {n}" for n in range(4, 9)]
    tables = {table.name: table.rows for table in whole.tables}
    assert {(row[3], row[-1]) for row in tables["mitigated"]} == {(2, "line 1 (bus 1 to 2)")}
    rises = {row[0]: row[1] for row in tables["scenarios"]}
    assert rises["competitive"] == 0 < rises["mitigated"] < rises["unmitigated"]
    whole.write(tmp_path / "out", "gridbid study mitigation")
    assert "Figure 8" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize("as_in_the_paper", [True, False])
def test_every_verdict_follows_the_runs(tmp_path, as_in_the_paper):
    setting = choose_setting(study(tmp_path, periods=1))

    def run(scenario):
        rise = {"competitive": 0, "unmitigated": 10, "mitigated": 0.9}[scenario.conduct]
        if not as_in_the_paper:
            rise = {"competitive": 0, "unmitigated": -1, "mitigated": 5}[scenario.conduct]
        restrained = scenario.owners == as_in_the_paper
        total = 100 + rise * (0.9 if restrained and rise > 0 else 1)
        markups = [0.01 if restrained else 0.12] * 23
        days = {"payment": total, "cost": total, "profit": [total] * 23, "markup": markups}
        return {name: [value] for name, value in (days | {"forecast": 1}).items()}

    outcomes = Outcomes(setting, [(scenario, run(scenario)) for scenario in SCENARIOS])
    assert {finding.holds for finding in findings(outcomes)} == {as_in_the_paper}
