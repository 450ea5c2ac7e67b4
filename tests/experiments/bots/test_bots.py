import json
import subprocess
import sys

import pytest

from experiments.bots import stopwatch
from experiments.bots.crowd import Crowd, run_crowd
from experiments.bots.instructor import Instructor
from market.errors import GridbidError
from tests.support.server import free_port


def bots(*arguments):
    command = [sys.executable, "-m", "gridbid", "bots", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_bots_play_on_a_server_of_their_own_whatever_the_environment_names(monkeypatch, tmp_path):
    monkeypatch.setenv("GRIDBID_DATA", str(tmp_path / "real"))
    monkeypatch.setenv("DATABASE_URL", f"sqlite:///{tmp_path}/real.sqlite3")
    done = bots("--players", "8", "--periods", "5", "--think", "0", "0.02", "--format", "json")
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    counts = [report[key] for key in ("players", "periods", "offers_sent", "offers_stored")]
    assert counts == [8, 5, 40, 40]
    latency = report["latency_ms"]
    assert 0 < latency["p50"] <= latency["p95"] <= latency["max"]
    assert list(tmp_path.iterdir()) == []


def test_bots_play_on_a_site_given_its_token(server):
    token = server.python("from experiments.bots.first_token import main; main()")
    done = bots("--players", "2", "--periods", "3", "--url", f"{server.url}/", "--token", token)
    assert [line.split()[-1] for line in done.stdout.splitlines() if "Offers" in line] == ["6", "6"]
    with pytest.raises(GridbidError, match="refused"):
        run_crowd(Crowd(1, 1), [server.url], Instructor(server.url, "wrong"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--think", "3", "1"], "--think"),
        (["--think", "0", "nan"], "--think"),
        (["--url", "http://127.0.0.1:1"], "needs --token"),
        (["--url", "127.0.0.1", "--token", "x"], "should look like"),
        (["--url", f"http://127.0.0.1:{free_port()}", "--token", "x"], "cannot be reached"),
    ],
    ids=range(5),
)
def test_bad_options_are_explained(arguments, cause):
    done = bots(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_latency_runs_from_a_markets_last_offer(monkeypatch):
    moments = iter([0.0, 5.0, 6.0, 5.01, 5.25])
    monkeypatch.setattr(stopwatch.time, "perf_counter", lambda: next(moments))
    watch = stopwatch.Stopwatch()
    for game in (1, 1, 2):
        watch.sent(game, period=1)
    for _ in range(2):
        watch.received(1, period=1)
    monkeypatch.undo()
    assert watch.summary() == {"p50": 10.0, "p95": 250.0, "max": 250.0}
