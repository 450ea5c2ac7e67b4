import numpy as np
import pytest

from experiments.studies.two_settlement import findings, runs
from tests.support.engine import gridbid


@pytest.mark.parametrize("mix", runs.MIXES)
def test_every_type_has_its_share_of_learners_and_every_cost_its_turn(mix):
    learns = runs.who_learns(range(10), 80, mix)
    assert (learns.reshape(10, 8, 10).sum(axis=2) == mix // 10).all()
    assert (learns.sum(axis=0) == mix // 10).all()


def test_a_replication_is_the_same_in_any_batch():
    alone, together = (runs.play(6, 60, 30, 1, games)["rewards"] for games in ([2], [1, 2]))
    np.testing.assert_allclose(alone[0], together[1])
    assert together[0] != together[1]


def test_verdicts_follow_what_was_measured():
    papers = np.broadcast_to(np.outer([*findings.PAPER, 1], [1, 1.1]), (2, 3, 9, 2))
    assert all(finding.holds for finding in findings.judge(papers))
    assert not any(finding.holds for finding in findings.judge(np.ones_like(papers)))


def test_the_report_has_table_3_and_the_monitor(tmp_path):
    options = "--seeds", 2, "--periods", 6, "--workers", 1, "--out", tmp_path, "--format", "json"
    assert len(gridbid("study", "two-settlement", *options).json["findings"]) == 6
    assert len((tmp_path / "table_3.csv").read_bytes().splitlines()) == 9
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Day-ahead market", "Real-time market", "Volumes in"))
