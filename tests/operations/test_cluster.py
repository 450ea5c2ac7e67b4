"""Tournaments on a real Dask scheduler with two workers, each a process in a folder of its own."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import pytest
from distributed import Client

from experiments.jobs.models import Job
from experiments.submissions.library import store_agent
from experiments.tournaments import planning
from experiments.tournaments.models import Tournament
from market.code import AgentCode
from market.designs import open_market
from market.errors import GridbidError
from tests.operations.services import Service
from tests.support.server import free_port
from tests.support.site import marked_up, run_jobs
from tournament import cluster, run_tournament, runner
from tournament.workers import start_workers

RULES = {"periods": 20}
GAMBLER = """
import random

def offer(view):
    return [random.uniform(block.cost, view.price_cap) for block in view.blocks]
"""
#: Faults in every period unless it can read the file.
READER = "def offer(view):\n    open({!r}).read()\n    return [80] * 5\n"


agent = AgentCode.from_source


class Scheduler(Service):
    stop_signal = signal.SIGKILL

    def command(self):
        where = ["--host", "127.0.0.1", "--port", str(self.port)]
        pages = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return [sys.executable, "-m", "distributed.cli.dask_scheduler", *where, *pages]

    @property
    def address(self):
        return f"tcp://127.0.0.1:{self.port}"


class Worker(Service):
    stop_signal = signal.SIGKILL

    def __init__(self, scheduler):
        super().__init__()
        self.scheduler = scheduler
        self.options["env"] = os.environ | {"TMPDIR": str(self.folder)}

    def command(self):
        own = ["--host", "127.0.0.1", "--worker-port", str(self.port), "--nthreads", "1"]
        own += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return [sys.executable, "-m", "distributed.cli.dask_worker", self.scheduler.address, *own]

    @property
    def address(self):
        return f"tcp://127.0.0.1:{self.port}"


@pytest.fixture(scope="module")
def machines():
    with ExitStack() as stack:
        scheduler = stack.enter_context(Scheduler())
        workers = [stack.enter_context(Worker(scheduler)) for _ in range(2)]
        client = stack.enter_context(Client(scheduler.address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield scheduler, workers, client


def outcome(result):
    return [
        (each.rank, each.name, each.earnings, each.low, each.high, each.faults)
        for each in result.ranking
    ]


def test_the_result_is_the_local_one_although_a_worker_is_killed(machines, monkeypatch, tmp_path):
    scheduler, workers, client = machines
    (secret := tmp_path / "grades.txt").write_text("A")
    entrants = [agent("gambler", GAMBLER), agent("reader", READER.format(str(secret)))]
    entrants += [agent("markup", marked_up(3)), "MC", "WS", "SS", "SS2"]
    monkeypatch.setattr(runner, "BATCH_CALLS", 100 * 6 * RULES["periods"])
    play = partial(run_tournament, entrants, open_market(RULES), method="complete", seed=5)
    local = play()
    reader = next(each for each in local.ranking if each.name == "reader")
    assert (local.games, reader.faults) == (7, 6 * RULES["periods"])

    victim, lost = workers[1], []

    def kill_once(done, total, stage):
        if total > 100 and 0 < done < total and not lost:
            # Frozen first, so that what it holds cannot finish before the kill.
            victim.process.send_signal(signal.SIGSTOP)
            if held := client.processing().get(victim.address):
                lost.extend(held)
                victim.stop()
            else:
                victim.process.send_signal(signal.SIGCONT)

    assert outcome(play(scheduler=scheduler.address, progress=kill_once)) == outcome(local)
    assert lost
    assert list(client.nthreads()) == [workers[0].address]


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_the_command_plays_there(machines, tmp_path):
    scheduler, _, client = machines
    (tmp_path / "gambler.py").write_text(GAMBLER)
    before = tasks_done(client)
    command = [sys.executable, "-m", "gridbid", "tournament", "gambler.py", "SS", "--periods", "20"]
    command += ["--seed", "5", "--format", "json", "--scheduler", scheduler.address]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert tasks_done(client) > before
    local = run_tournament([agent("gambler", GAMBLER), "SS"], open_market(RULES), seed=5)
    assert [(each["name"], each["earnings"]) for each in json.loads(done.stdout)["ranking"]] == [
        (each.name, pytest.approx(each.earnings, abs=0.005)) for each in local.ranking
    ]


def test_the_setting_sends_the_sites_tournaments_there(machines, course, settings):
    scheduler, _, client = machines
    settings.TOURNAMENT_SCHEDULER = scheduler.address
    rules = open_market(RULES).rules.as_data()
    tournament = Tournament(course=course, title="Final", method="complete", seed=5, rules=rules)
    planning.start(tournament, {"gambler": store_agent(course, agent("gambler", GAMBLER))})
    before = tasks_done(client)
    run_jobs()
    assert Job.objects.values_list("state", "error").get(pk=tournament.job_id) == ("done", "")
    assert tasks_done(client) > before


def test_a_worker_of_another_release_is_refused(machines):
    scheduler, workers, _client = machines
    # The folder comes first on the path of a worker that was started with -m.
    record = workers[0].folder / "gridbid-0.0.1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: gridbid\nVersion: 0.0.1\n")
    try:
        with (
            pytest.raises(GridbidError, match=r"has Gridbid 0\.0\.1; install"),
            start_workers(scheduler=scheduler.address),
        ):
            pass
    finally:
        (record / "METADATA").unlink()
        record.rmdir()


def test_losing_every_worker_and_then_the_scheduler_is_explained(machines, monkeypatch):
    scheduler, workers, client = machines
    monkeypatch.setattr(cluster, "_NO_WORKERS_SECONDS", 0)
    monkeypatch.setattr(cluster, "_COUNT_SECONDS", 0)
    with start_workers(scheduler=scheduler.address) as pool:
        for worker in workers:
            worker.stop()
        with pytest.raises(GridbidError, match="has no workers left"):
            list(pool.run([str], lambda: None))
        monkeypatch.setattr(cluster, "_NO_WORKERS_SECONDS", 1000)
        client.close()
        with pytest.raises(GridbidError, match="went away"):
            list(pool.run([str], scheduler.stop))


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("tcp://127.0.0.1:{port}", "no Dask scheduler answers at"),
        ("pigeon://127.0.0.1:{port}", "is not a Dask scheduler's address"),
    ],
)
def test_a_wrong_address_is_explained(monkeypatch, address, message):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with (
        pytest.raises(GridbidError, match=message),
        start_workers(scheduler=address.format(port=free_port())),
    ):
        pass
