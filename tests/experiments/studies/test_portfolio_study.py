import csv

import pytest

from experiments.studies import portfolio
from experiments.studies.portfolio import runs
from experiments.studies.portfolio.findings import findings
from experiments.studies.study import Study
from tournament.checkpoints import NoCheckpoints
from tournament.workers import Workers


@pytest.mark.parametrize(("minor", "share"), [("MC", 77.5), ("ZERO", 56.25)])
def test_the_majors_share_beside_a_minor_that_does_not_learn(minor, share):
    (game,) = runs.play(runs.ONE_LEARNS, runs.Variant(minor, minor), 2, 1, [0])
    assert game["settled"]["first_share"] == share


@pytest.mark.parametrize(
    ("at_ceiling", "share", "swing", "holds"), [(90, 58, 8, True), (40, 99, 1, False)]
)
def test_verdicts_follow_what_was_measured(at_ceiling, share, swing, holds):
    game = {
        "settled": {"at_ceiling": at_ceiling, "first_share": share, "last_earnings": 1},
        "curves": {"first_share": [share, share - swing] * 5},
    }
    made_up = {(e.number, v.name): runs.Run(e, v, 10, [game] * 2) for e, v in runs.QUICK_CASES}
    costs, *claims = findings(made_up)
    assert costs.holds
    assert {(claim.holds, bool(claim.note)) for claim in claims} == {(holds, not holds)}


def test_the_report_has_curves_shares_and_the_last_offers(tmp_path):
    study = Study(1, True, Workers(), NoCheckpoints(), lambda *_: None, seeds=2, periods=10)
    portfolio.run(study).write(tmp_path, "gridbid study portfolio")
    assert (tmp_path / "report.html").read_text().count("<svg") >= 10

    def rows(name):
        lines = (tmp_path / f"{name}.csv").read_text("utf-8-sig").splitlines()
        wanted = ("2", "Q-learning", "1")
        return [row for row in csv.DictReader(lines) if tuple(row.values())[:3] == wanted]

    offers = rows("offers")
    assert sum(float(row["mw"]) for row in offers) == 2875
    assert sum(float(row["sold_mwh"]) for row in offers) == 24 * 2000
    major = sum(float(row["sold_mwh"]) for row in offers if row["company"] == "Major")
    assert float(rows("curves")[-1]["major_share_percent"]) == pytest.approx(major / 480)
