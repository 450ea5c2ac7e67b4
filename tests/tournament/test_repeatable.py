"""One seed gives one result, however the work is split, stopped or reused."""

import json
import subprocess
import sys

import pytest

from market import AgentCode, open_market
from market.errors import InputError
from tests.support.engine import agent, gridbid, source_of
from tests.support.server import wait_until
from tournament import run_tournament, runner
from tournament.archive import result_from_bytes, result_to_bytes

MARKET = open_market({"periods": 10, "sellers": 3})
DICE = "return [random.uniform(hash('word') % 30, 80) for _ in view.blocks]"


def entrants():
    return [agent(DICE, f"import random  # {name}", name) for name in "abcde"]


@pytest.fixture
def played(monkeypatch):
    """The names in each game that is really played."""
    games, play = [], runner._play

    def watched(market, sellers, batch, *rest):
        games.extend({sellers[index].name for index in lineup} for lineup in batch.lineups)
        return play(market, sellers, batch, *rest)

    monkeypatch.setattr(runner, "_play", watched)
    return games


def test_one_worker_and_two_agree_whatever_the_batches(monkeypatch):
    one = run_tournament(entrants(), MARKET, seed=1)
    monkeypatch.setattr(runner, "BATCH_CALLS", 30 * 70)
    two = run_tournament(entrants(), MARKET, seed=1, workers=2)
    for table in ("standings", "games", "mixes"):
        assert one.to_frame(table).equals(two.to_frame(table))
    assert not one.to_frame().equals(run_tournament(entrants(), MARKET, seed=2).to_frame())


def test_a_replaced_agent_plays_only_its_own_games_again(tmp_path, played):
    field = [*entrants(), agent("return [1] * 5", name="new")]
    run_tournament(field, MARKET, seed=1, checkpoints=tmp_path)
    played.clear()
    field[-1] = agent("return [2] * 5", name="new")
    reused = run_tournament(field, MARKET, seed=1, checkpoints=tmp_path)
    assert played
    assert all("new" in names for names in played)
    assert reused.to_frame().equals(run_tournament(field, MARKET, seed=1).to_frame())


def test_a_cancelled_run_resumes_and_ignores_a_torn_checkpoint(tmp_path, played):
    def cancel(_done, _total, stage):
        if stage == "Measuring the intervals":
            raise InterruptedError

    with pytest.raises(InterruptedError):
        run_tournament(entrants(), MARKET, seed=1, checkpoints=tmp_path, progress=cancel)
    torn = min(tmp_path.glob("games-*"), key=lambda file: file.stat().st_size)
    torn.write_bytes(torn.read_bytes()[:-9])
    played.clear()
    resumed = run_tournament(entrants(), MARKET, seed=1, checkpoints=tmp_path)
    # The 10 games of the torn piece, and 16 for each entrant's interval.
    assert len(played) == 10 + 5 * 16
    assert resumed.to_frame().equals(run_tournament(entrants(), MARKET, seed=1).to_frame())


def test_the_command_resumes_after_a_kill_with_the_same_result(tmp_path):
    for number in range(7):
        (tmp_path / f"a{number}.py").write_text(source_of(DICE, f"import random  # {number}"))
    arguments = ["tournament", *sorted(tmp_path.glob("*.py")), "--periods", 30, "--format", "json"]
    out = tmp_path / "out"
    command = [sys.executable, "-m", "gridbid", *map(str, arguments), "--out", str(out)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as first:
        wait_until(lambda: any(out.glob("checkpoints/games-*")), "a checkpoint")
        first.kill()
    assert not (out / "report.html").exists()
    resumed = json.loads(subprocess.check_output(command))
    assert resumed == gridbid(*arguments, "--seed", resumed["seed"]).json


def test_a_stored_result_opens_whole_and_replays():
    files = {"agent.py": source_of("return [int(open('d/p').read())] * 5").encode(), "d/p": b"7"}
    result = run_tournament([*entrants(), AgentCode("data", files), "SS"], MARKET, seed=1)
    stored = result_to_bytes(result)
    opened = result_from_bytes(stored)
    assert (opened.summary, opened.sellers) == (result.summary, result.sellers)
    for game in (1, 20, 35):
        replayed = [seller.earnings for seller in opened.replay(game).sellers]
        assert replayed == result.played.earnings[game - 1].tolist()
    with pytest.raises(InputError, match="damaged"):
        result_from_bytes(stored[:-30])
