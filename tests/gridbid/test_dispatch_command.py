import json
import sys

import pytest

from gridbid import cli
from tests.market.nodal.grids import POCKET


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pocket.m").write_text(POCKET)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gridbid", "dispatch", *arguments])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_one_hour_as_json_and_as_a_table(run):
    code, out, _ = run("pocket.m", "--format", "json")
    document = json.loads(out)
    assert (code, document["cost"], document["generation"]) == (0, 5000, [150, 50, 0])
    assert document["prices"] == {"1": 20, "2": 40}
    assert "$17,479.90 an hour" in run("case5_pjm")[1]


def test_a_damaged_case_is_refused_with_its_line(run, tmp_path):
    (tmp_path / "bad.m").write_text(POCKET.replace("150", "1S0"))
    assert run("bad.m") == (2, "", "Error: bad.m, line 5: '1S0' in mpc.bus is not a number\n")


def test_a_day_reports_its_mitigation_and_its_shortage(run, tmp_path):
    (tmp_path / "load.csv").write_text("load\n" + "200\n" * 41 + "280\n" + "200\n" * 6)
    code, out, said = run("pocket.m", "--day", "2", "--load", "load.csv", "--markup", "0.3")
    assert code == 0
    assert "Hour 18: 10.0 MW unserved at bus 2. At fault: line 1 (bus 1 to 2)" in said
    assert "Unit 2 was mitigated from 30% to 10%" in out
    assert "ends with day 2" in run("pocket.m", "--day", "3", "--load", "load.csv")[2]


def test_a_days_json_balances(run):
    day = json.loads(run("--day", "1", "--format", "json")[1])
    receipts = sum(unit["energy_revenue"] + unit["reserve_revenue"] for unit in day["units"])
    assert day["payment"] - receipts == pytest.approx(day["congestion_rent"], abs=0.01)
    assert [hour["hour"] for hour in day["hours"]] == list(range(1, 25))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.m"], "No such file"),
        (["pocket.m", "--markup", "0.1"], "add --day 1"),
        (["pocket.m", "--day", "1", "--markup", "8"], "from 0 to 1"),
    ],
)
def test_mistakes(run, arguments, message):
    code, _, said = run(*arguments)
    assert code == 2
    assert message in said
