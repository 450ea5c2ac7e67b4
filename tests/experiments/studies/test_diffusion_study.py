import csv
import json

from typer.testing import CliRunner

from experiments.studies.diffusion import fits
from experiments.studies.study import Study
from gridbid.cli import build_app
from tests.market.diffusion.samples import three_curves
from tournament.checkpoints import NoCheckpoints
from tournament.workers import Workers


def test_it_fits_the_files_and_ranks_a_class_under_both_standards(tmp_path):
    (file := tmp_path / "real.csv").write_text(three_curves())
    options = ["--quick", "--periods", "5", "--workers", "1", "--format", "json"]
    words = ["study", "diffusion", *options, "--file", str(file), "--out", str(tmp_path)]
    done = CliRunner().invoke(build_app(), words, catch_exceptions=False)
    recovery, real, kinds, *_, earnings, _ = json.loads(done.stdout)["findings"]
    assert (recovery["holds"], real["holds"]) == (True, True)
    assert kinds["measured"].startswith("1 with a knee, 1 with none; 1 have too few")
    with (tmp_path / "agents.csv").open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    block, diffusion = (
        [float(row[f"{standard}_earnings"]) for row in rows] for standard in ("block", "diffusion")
    )
    assert len(rows) == 10
    assert block != diffusion
    assert f"${sum(diffusion) / 10:,.0f} with diffusion agents" in earnings["measured"]


def test_without_files_it_says_that_its_curves_are_generated():
    report = fits.run(Study(1, True, Workers(), NoCheckpoints(), lambda *_: None))
    assert "No real offers were fitted" in report.method[1]
    assert not any("real offers" in finding.claim.lower() for finding in report.findings)
