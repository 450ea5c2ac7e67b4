import zipfile

import pytest

from market.shipped import EXAMPLES
from tests.support.engine import gridbid, source_of

JSON = "--format", "json"


def test_simulate_prints_one_document_that_its_seed_repeats():
    sellers = "mc", "Ss2", EXAMPLES / "agents" / "gambler.py"
    game = gridbid("simulate", *sellers, "--periods", 4, *JSON).json
    assert [seller["name"] for seller in game["sellers"]] == ["MC", "SS2", "gambler"]
    assert [period["period"] for period in game["periods"]] == [1, 2, 3, 4]
    for period in game["periods"]:
        assert sum(period["dispatched"]) == pytest.approx(period["load"])
    mean = sum(period["earnings"][2] for period in game["periods"]) / 4
    assert game["sellers"][2]["earnings"] == pytest.approx(mean)
    assert gridbid("simulate", *sellers, "--periods", 4, "--seed", game["seed"], *JSON).json == game


def test_a_short_load_file_shortens_the_game_with_a_notice(tmp_path):
    (tmp_path / "load.csv").write_text("Forecast;Load\n400,5;410\n500;490,25\n")
    ran = gridbid("simulate", *["MC"] * 6, "--load", tmp_path / "load.csv", *JSON)
    played = [(period["forecast"], period["load"]) for period in ran.json["periods"]]
    assert played == [(400.5, 410), (500, 490.25)]
    assert "2 periods in place of 200" in ran.err


def test_what_an_agent_prints_goes_to_standard_error_as_plain_text(tmp_path):
    (tmp_path / "loud.py").write_text(source_of("print('\\x1b[2Jhello')\n1 / 0"))
    ran = gridbid("simulate", tmp_path / "loud.py", "MC", "--periods", 2, *JSON)
    assert ran.json["sellers"][0]["faults"] == 2
    assert "?[2Jhello" in ran.err
    assert "line 3: ZeroDivisionError" in ran.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("simulate MX", "MX: there is no such file or folder, and the built-in agents are MC"),
        ("simulate MC --periods 0", "'periods' should be greater"),
        ("simulate MC --rules missing.toml", "missing.toml: No such file"),
        ("simulate MC --load big.csv", "--scale-load"),
        ("simulate MC --scale-load", "need a file"),
        ("simulate bad.py", "bad.py, line 1"),
        ("classify bad.py", "no agent that can play"),
        ("tournament MC --report no/report.html", "there is no folder no"),
        ("tournament MC --workers 0", "from 1 to"),
        ("tournament MC --role buyer", "no role 'buyer', only seller"),
        ("replay . 1", "holds no finished tournament"),
        ("study nothing", "only classification, diffusion"),
        ("study classification --load big.csv", "takes no --load"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "big.csv").write_text("load\n5000\n6000\n")
    (tmp_path / "bad.py").write_text("def offer(view)\n")
    ran = gridbid(*arguments.split())
    assert (ran.code, ran.out) == (2, "")
    assert cause in ran.err


def test_every_example_plays_without_a_fault_and_all_five_types_are_among_them():
    agents = gridbid("classify", EXAMPLES / "agents", "--seed", 1, *JSON).json["agents"]
    assert len(agents) == 12
    assert {agent["faults"] for agent in agents} == {0}
    assert {agent["label"] for agent in agents} == {"MC", "WS", "SS", "SS2", "SS3"}
    assert {len(agent["scenarios"]) for agent in agents} == {6}


def test_in_a_class_zip_the_good_have_no_faults_and_the_others_gain_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("GRIDBID_AGENT_OFFER_SECONDS", "0.2")
    (tmp_path / "private").write_text("grades")
    sources = {
        "good": source_of(),
        "dear": source_of("return [78] * 5"),
        "reader": source_of(f"open({str(tmp_path / 'private')!r})"),
        "caller": source_of("socket.socket()", "import socket"),
        "looper": source_of("while True: pass"),
        "crasher": source_of("os.abort()", "import os"),
        "wrong": source_of("return [float('nan')] * 5"),
        "typo": "def offer(view)\n",
    }
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        for number, (name, source) in enumerate(sources.items()):
            archive.writestr(f"{name}_10{number}_20{number}_agent.py", source)
    out, report = tmp_path / "out", tmp_path / "report.html"
    options = "--periods", 5, "--out", out, "--report", report, *JSON
    ran = gridbid("tournament", tmp_path / "class.zip", *options)

    ranking = {entry["name"]: entry for entry in ran.json["ranking"]}
    assert [entry["name"] for entry in ran.json["rejected"]] == ["typo"]
    assert (ran.json["method"], ran.json["games"]) == ("complete", 7)
    assert "7 games, likely" in ran.err
    assert (ranking["good"]["rank"], ranking["good"]["faults"], ranking["dear"]["faults"]) == (
        1,
        0,
        0,
    )
    for name in ("reader", "caller", "looper", "crasher", "wrong"):
        assert ranking[name]["faults"] == 6 * 5
        assert ranking[name]["earnings"] <= -1000
    assert "withdrawn after 3 overruns" in report.read_text(encoding="utf-8")
    assert len(gridbid("replay", out, 7, *JSON).json["sellers"]) == 6
    assert "differ from" not in (out / "game-7.html").read_text(encoding="utf-8")


def test_the_classification_study_measures_each_finding(tmp_path):
    small = "--quick", "--periods", 8, "--workers", 1
    findings = gridbid("study", "classification", *small, "--out", tmp_path, *JSON).json["findings"]
    holds = {finding["claim"]: finding["holds"] for finding in findings}
    assert len(holds) == 8
    assert holds["More speculation raises everyone's earnings"]
    assert not holds["Marginal cost is the best reply in a very competitive market"]
    assert "does not hold" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len((tmp_path / "standings.csv").read_text(encoding="utf-8").splitlines()) == 19
