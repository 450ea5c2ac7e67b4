"""However an agent fails, the fault is its own and the game goes on."""

import os
import signal
import threading
import time

import numpy as np
import pytest

from market import AgentCode, open_market
from market.batch import play_batch
from market.draws import Draws
from market.sandbox import Limits
from market.sandbox.player import SandboxedPlayer
from market.sellers import BuiltIn
from tests.support.engine import COSTS, agent, play

TOP = "import ctypes, marshal, os, signal, stat, struct, sys, time"
PIPE = "next(n for n in range(3, 64) if os.path.exists(n) and stat.S_ISSOCK(os.stat(n).st_mode))"


@pytest.fixture(autouse=True)
def short_limits(monkeypatch):
    for name, value in {"OFFER_SECONDS": 0.3, "LOAD_SECONDS": 0.5, "MEMORY_MB": 100}.items():
        monkeypatch.setenv(f"GRIDBID_AGENT_{name}", str(value))


def fails_in_period_two(action):
    """`action` stands on line 3."""
    game = play(agent(f"if view.period == 2: {action}", TOP), 4, [agent(name="honest"), "SS"])
    assert [seller.faults for seller in game.sellers[1:]] == [0, 0]
    assert game.offers(0) == [COSTS] * 4
    assert game.result("earnings")[1, 0] <= -1000
    assert game.sellers[0].first_fault.period == 2
    return game.sellers[0]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("1 / 0", "agent.py, line 3: ZeroDivisionError: division by zero"),
        ("sys.exit(3)", "line 3: the code called exit()"),
        ("raise KeyboardInterrupt", "line 3: KeyboardInterrupt"),
        ("raise StopIteration", "line 3: StopIteration"),
        ("raise ValueError('\\0\\ud800\\x1b' + 'x' * 10**6)", "ValueError:    xxx"),
        ("input()", "Nobody can answer input()"),
        ("import no_such_library", "may import the standard library"),
        ("offer(view)", "RecursionError"),
        ("view.forecast = 0", "line 3: TypeError: view is read-only"),
        ("view.history.clear()", "line 3: TypeError: history is read-only"),
        ("view.history[0].price = 0", "line 3: TypeError: result is read-only"),
        ("view.blocks[0].cost = 0", "line 3: TypeError: block is read-only"),
        ("return", "offer() returned None"),
        ("return [1, 2, float('nan'), 4, 5]", "block 3: the price should be a number, not nan"),
        ("return [float('inf')] * 5", "block 1: the price should be from 0 to 80, not inf"),
        ("return [81] * 5", "block 1: the price should be from 0 to 80, not 81"),
        ("return [1] * 4", "4 prices for 5 blocks"),
        ("return [1] * 10**6", "invalid offer"),
        ("return ['20'] * 5", "should be a number, not '20'"),
        ("return (cost for cost in range(5))", "not '<generator>'"),
        ("return view", "invalid offer"),
        ("loop = []; loop.append(loop); return loop", "invalid offer"),
    ],
)
def test_a_mistake_costs_one_period(action, message):
    seller = fails_in_period_two(action)
    assert message in seller.first_fault.message
    assert seller.faults == 1


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("any(False for _ in iter(int, 1))", "line 3: the agent took more than 0.3 s for an offer"),
        ("sum(range(10**12))", "line 3: the agent took more than 0.3 s"),
        ("signal.signal(15, signal.SIG_IGN); sum(range(10**12))", "took more than 0.3 s"),
        ("time.sleep(10**6)", "line 3: the agent took more than 0.3 s"),
        ("any(print('x' * 1000) for _ in iter(int, 1))", "took more than 0.3 s"),
        ("bytearray(200 << 20)", "line 3: the agent used more than 100 MB of memory"),
        ("ctypes.string_at(0)", "line 3: the agent ended or crashed its interpreter"),
        ("os._exit(0)", "ended or crashed its interpreter"),
        ("os.abort()", "ended or crashed its interpreter"),
        (f"os.write({PIPE}, b'no reply of ours')", "tampered with its replies"),
        (f"os.write({PIPE}, struct.pack('<iII', 2, 2**31, 0))", "tampered with its replies"),
        (f"os.write({PIPE}, struct.pack('<iII', 2, 0, 2) + b'[]')", "tampered with its replies"),
        ("marshal.dumps = lambda *_: b'[nonsense'", "tampered with its replies"),
    ],
)
def test_an_overrun_ends_its_play_in_that_game(action, message):
    seller = fails_in_period_two(action)
    assert message in seller.first_fault.message
    assert seller.faults == 3


def test_a_well_formed_forgery_is_still_validated():
    forged = "raw = marshal.dumps([[999.0] * 5], 2); marshal.dumps = lambda *_: raw"
    assert "tampered" in fails_in_period_two(forged).first_fault.message


def test_output_is_kept_up_to_its_limit():
    seller = play(agent("print('start', 'x' * 10**6)")).sellers[0]
    assert (seller.faults, seller.printed[:7], len(seller.printed)) == (0, "start x", 64 * 1024)


def test_output_written_around_print_is_limited_too():
    seller = fails_in_period_two("[os.write(1, b'x' * 10**5) for _ in range(3)]")
    assert "File too large" in seller.first_fault.message
    assert len(seller.printed) == 64 * 1024


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\ndef offer(view:\n", "agent.py, line 2: SyntaxError"),
        ("offer = 3", "there is no function offer(view)"),
        ("import os\nos.nothing", "agent.py, line 2: AttributeError"),
        ("while True: pass", "line 1: the agent took more than 0.5 s to load"),
    ],
)
def test_an_agent_that_cannot_load_faults_throughout(source, message):
    seller = play(AgentCode.from_source("a", source)).sellers[0]
    assert (seller.faults, seller.first_fault.period) == (3, 0)
    assert message in seller.first_fault.message


@pytest.mark.parametrize("seconds", [0.005, 0.06])
def test_many_slow_offers_use_up_the_games_time(monkeypatch, seconds):
    monkeypatch.setenv("GRIDBID_AGENT_GAME_SECONDS", "0.2")
    body = f"end = time.process_time() + {seconds}\nwhile time.process_time() < end: pass"
    seller = play(agent(body, TOP), periods=100).sellers[0]
    assert "took more than 0.2 s in one game" in seller.first_fault.message
    assert 1 < seller.first_fault.period < 50


@pytest.mark.parametrize("part", ["top", "body"])
def test_an_agents_time_counts_while_a_rival_is_waited_for(part):
    burn = "end = time.process_time() + 0.9\nwhile time.process_time() < end: pass"
    # Sleep counts at a third, so the rival is within the limit and still answers last.
    codes = [agent(**{part: f"import time\n{code}"}) for code in ("time.sleep(1.2)", burn)]
    market, limits = open_market({"periods": 1, "sellers": 2}), Limits(0.6, 0.6)
    played = play_batch(market, codes, [[0, 1]], Draws(1, [0]), limits=limits)
    assert list(played.overruns) == [(0, 1)]
    assert "took more than 0.6 s" in played.overruns[0, 1].message


def test_an_agent_that_gets_no_processor_is_not_faulted():
    market = open_market({"sellers": 1})
    player = SandboxedPlayer(agent(), market, Draws(1, [0]), np.array([0]), Limits(9, 0.1), {})
    player.load()
    pid = player.process._launched.pid
    os.kill(pid, signal.SIGSTOP)
    threading.Timer(0.6, os.kill, (pid, signal.SIGCONT)).start()
    started = time.monotonic()
    player.ask(1, np.zeros((1, 5)))
    assert not len(player.answer(np.zeros((1, market.offer_width))))
    assert time.monotonic() - started > 0.3
    player.close()


def batch_of(code, games):
    market = open_market({"periods": 4, "sellers": 2})
    return play_batch(market, [code, BuiltIn("SS")], [[0, 1]] * len(games), Draws(1, games))


def failing_in(games, action):
    """An agent with memory that fails in period 3 of those games, which it knows by forecast."""
    market = open_market({"sellers": 2})
    forecasts = market.observe(Draws(1, games), 3)[:, 0, 0].tolist()
    body = f"calls.append(1)\nif view.forecast in {forecasts}: {action}\nreturn [len(calls)] * 5"
    return agent(body, f"{TOP}\ncalls = []")


@pytest.mark.parametrize("action", ["os._exit(1)", "sum(range(10**12))", "bytearray(200 << 20)"])
def test_an_overrun_in_one_game_leaves_its_other_games_as_they_would_be_alone(action):
    code = failing_in([1, 3], action)
    played = batch_of(code, range(5))
    assert played.faults[:, 0].tolist() == [0, 2, 0, 2, 0]
    assert sorted(played.overruns) == [(1, 0), (3, 0)]
    for game in (1, 4):
        assert played.earnings[game].tolist() == batch_of(code, [game]).earnings[0].tolist()


def test_three_overruns_withdraw_it_from_every_game():
    played = batch_of(failing_in([0, 2, 3], "os._exit(1)"), range(5))
    assert played.faults.tolist() == [[4, 0]] * 5
    assert "withdrawn after 3 overruns (period 3:" in played.withdrawn[0].reason


def test_blaming_a_game_that_is_already_stopped_does_not_go_on_for_ever():
    body = "sys._getframe(1).f_locals['calling'][0] = 0; os._exit(1)"
    assert list(batch_of(agent(body, TOP), range(9)).withdrawn) == [0]


def test_the_memory_limit_holds_for_each_game_not_for_the_batch():
    played = batch_of(agent(top="table = bytearray(40 << 20)"), range(6))
    assert played.earnings.shape == (6, 2)
    assert not played.faults.any()
