"""What an agent must not reach. Every target is a file, socket or process of the test's own."""

import json
import os
import shutil
import socket
import subprocess
import sys

import pytest

from market import AgentCode, open_market, simulate
from market.errors import InputError, SandboxError
from market.sandbox import launch
from tests.support.engine import COSTS, agent, gridbid, play


def assert_refused(body, top=""):
    game = play(agent(body, top), rivals=[agent(name="honest"), "MC"])
    subject, *rivals = game.sellers
    assert "PermissionError" in subject.first_fault.message
    assert "agent.py, line" in subject.first_fault.message
    assert "can only read its own files" in subject.first_fault.message
    assert (subject.faults, [rival.faults for rival in rivals]) == (3, [0, 0])
    assert subject.earnings <= -1000


def test_it_cannot_read_the_database_or_the_secret_key(tmp_path):
    for name in ("db.sqlite3", "secret-key"):
        (tmp_path / name).write_text("secret")
        assert_refused(f"open({str(tmp_path / name)!r}).read()")
    assert_refused(f"os.listdir({str(tmp_path)!r})", "import os")


def test_it_cannot_read_the_servers_environment_or_memory():
    for file in ("environ", "mem", "cmdline"):
        assert_refused(f"open('/proc/{os.getpid()}/{file}', 'rb').read(1)")


def test_its_environment_holds_nothing_of_the_servers():
    printed = play(agent("print(*os.environ)", "import os"), periods=1).sellers[0].printed
    assert "GRIDBID_DATA" in os.environ
    assert not {"GRIDBID_DATA", "PATH", "HOME", "DJANGO_SETTINGS_MODULE"} & set(printed.split())


def test_it_cannot_look_for_a_rivals_code():
    assert_refused("os.listdir('../..')", "import os")


def test_it_holds_no_handle_but_its_own():
    body = """
        for handle in range(64):
            with contextlib.suppress(OSError):
                print(stat.S_IFMT(os.fstat(handle).st_mode) == stat.S_IFSOCK, end=" ")
    """
    game = play(agent(name="earlier"), 1, [agent(body, "import contextlib, os, stat")])
    assert game.sellers[1].printed.split().count("True") == 1


SEARCHER = """
import ctypes

def holds(first, second):
    for line in open("/proc/self/maps").readlines():
        start, end = (int(edge, 16) for edge in line.split()[0].split("-"))
        if line.split()[1] == "rw-p" and line.split()[4] == "0":
            at = libc.memmem(start, end - start, first, len(first))
            while at and at + len(first) + len(second) < end:
                if ctypes.string_at(at + len(first), len(second)) == second:
                    return True
                at = libc.memmem(at + 1, end - at - 1, first, len(first))
    return False

libc = ctypes.CDLL(None)
libc.memmem.restype = ctypes.c_void_p
libc.memmem.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_char_p, ctypes.c_size_t]
"""


def test_neither_the_seed_nor_future_load_nor_a_rivals_code_is_in_its_memory(monkeypatch):
    monkeypatch.setenv("GRIDBID_AGENT_OFFER_SECONDS", "20")
    seed = 987_654_321_012
    market = open_market({"periods": 2, "sellers": 2})
    known = simulate(["MC", "MC"], market, seed=seed)
    needles = {
        "seed": str(seed).encode(),
        "seed in binary": seed.to_bytes(8, "little"),
        "rival": b"a rival's secret",
        "load": known.total("load")[0].tobytes(),
        "next forecast": known.total("forecast")[1].tobytes(),
        "forecast": known.total("forecast")[0].tobytes(),
    }
    # In halves, so that the searcher's own code does not hold them.
    halves = {name: (needle[:4], needle[4:]) for name, needle in needles.items()}
    body = f"if view.period == 1: print([n for n, two in {halves}.items() if holds(*two)])"
    rival = agent(top='NAME = "a rival\'s secret"')
    game = simulate([rival, agent(body, SEARCHER)], market, seed=seed)
    assert game.sellers[1].printed == "['forecast']\n"


def test_it_cannot_write_or_change_a_file(tmp_path):
    kept = tmp_path / "kept"
    kept.write_text("whole")
    assert_refused(f"open({str(tmp_path / 'new')!r}, 'w')")
    assert_refused("open('agent.py', 'a')")
    for action in ("truncate({}, 0)", "remove({})", "chmod({}, 0o777)", "utime({})"):
        assert_refused("os." + action.format(repr(str(kept))), "import os")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "whole")]


def test_it_cannot_open_a_socket(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        assert_refused(f"socket.socket().connect({server.getsockname()})", "import socket")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert_refused("socket.socket(socket.AF_UNIX)", "import socket")


@pytest.mark.parametrize(
    "action",
    ["os.fork()", "os.system('true')", "subprocess.run('true')", "os.execv('/bin/true', 'x')"],
)
def test_it_cannot_start_a_process(action):
    assert_refused(action.replace("'x'", "['true']"), "import os, subprocess")


def test_it_cannot_signal_another_process():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        assert_refused(f"os.kill({other.pid}, 9)", "import os")
        other.communicate(b"\n")
    assert other.returncode == 0


@pytest.mark.parametrize(
    "channel",
    [
        "fcntl.flock(open(os.__file__), fcntl.LOCK_SH)",
        "fcntl.lockf(open(os.__file__), fcntl.LOCK_SH)",
        "os.memfd_create('shared')",
        "os.pipe()",
        "os.nice(1)",
    ],
)
def test_it_has_no_channel_to_a_second_agent(channel):
    assert_refused(channel, "import fcntl, os")


def test_it_cannot_lift_its_limits():
    game = play(agent("resource.setrlimit(resource.RLIMIT_AS, (-1, -1))", "import resource"))
    assert "not allowed to raise" in game.sellers[0].first_fault.message


def test_patching_a_library_reaches_no_other_agent_not_even_its_own_copy():
    patcher = agent("if math.pi == 1: return [1] * 5\nmath.pi = 1", "import math")
    game = play(patcher, 2, [patcher, agent("return [math.pi] * 5", "import math")])
    assert game.offers(0) == game.offers(1) == [COSTS, [1] * 5]
    assert game.offers(2) == [[3.14] * 5] * 2


def test_a_path_that_leaves_its_folder_is_refused():
    with pytest.raises(InputError, match="leaves the agent's folder"):
        play(AgentCode("a", {"agent.py": b"", "../status": b""}))


@pytest.fixture
def old_kernel(monkeypatch):
    monkeypatch.setattr(launch, "obstacle", lambda: "the kernel has no Landlock")


def test_where_the_kernel_cannot_confine_agents_are_refused_and_the_rest_works(old_kernel):
    with pytest.raises(SandboxError, match=r"no Landlock.*GRIDBID_TRUST_AGENTS=1"):
        play(agent())
    assert play("SS").sellers[0].faults == 0
    ran = gridbid("doctor")
    assert ran.code == 1
    assert "no Landlock" in ran.out


def test_trusted_code_plays_the_same_unconfined_and_is_still_timed(request, monkeypatch):
    code = agent("return [random.uniform(0, 80)] * 5", "import random")
    confined = play(code)
    request.getfixturevalue("old_kernel")
    monkeypatch.setenv("GRIDBID_TRUST_AGENTS", "1")
    monkeypatch.setenv("GRIDBID_AGENT_OFFER_SECONDS", "0.2")
    assert play(code).offers(0) == confined.offers(0)
    assert "took more than 0.2 s" in play(agent("while True: pass")).sellers[0].first_fault.message


def test_the_doctor_finds_all_confined_for_a_user_who_is_not_root(tmp_path):
    command = [sys.executable, "-m", "gridbid", "doctor", "--format", "json"]
    if os.geteuid() == 0:
        # Leave to read is all that it keeps, since this Python may live in root's own folder.
        keeps = [f"--{kind}-caps=+dac_read_search" for kind in ("inh", "ambient")]
        user = ["--reuid=65534", "--regid=65534", "--clear-groups"]
        command = [shutil.which("setpriv"), *user, *keeps, *command]
    ran = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"HOME": "/"})
    assert ran.returncode == 0, ran.stdout + ran.stderr
    report = json.loads(ran.stdout)
    assert report["confined"]
    assert [check["passed"] for check in report["checks"]] == [True] * 9
