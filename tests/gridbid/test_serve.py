"""`gridbid serve` as a real process."""

import ipaddress
import os
import re
import socket
import subprocess
import sys

import httpx
import psutil
import pytest

from gridbid.commands.serve import _admit_hosts
from gridbid.server.web import Address
from tests.support.server import ROOT, Server, wait_until

STUBBORN_JOB = """
import pathlib, time

def run(progress, folder):
    pathlib.Path(folder, f"run-{progress.job.attempt}").touch()
    while True:
        progress(1, 2)
        time.sleep(0.05)

def touch(progress, path):
    pathlib.Path(path).touch()
"""


def gridbid(server, *arguments, **options):
    command = [sys.executable, "-m", "gridbid", *map(str, arguments)]
    return subprocess.run(
        command, env=server.env, cwd=ROOT, capture_output=True, text=True, **options
    )


def alive(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if is_alive(process)]


def test_a_first_start_needs_nothing_and_a_second_keeps_everything(server):
    assert (server.data / "gridbid.sqlite3").is_file()
    listening = psutil.Process(server.process.pid).net_connections()
    assert {c.laddr.ip for c in listening if c.status == "LISTEN"} == {"127.0.0.1"}
    with httpx.Client(base_url=server.url, trust_env=False) as web:
        assert web.get("/healthz").json() == {"database": "ok", "workers": "ok"}
        for asset in re.findall(r'"(/static/[^"]+)"', web.get("/").text):
            assert web.get(asset).status_code == 200, asset
        assert "There is no such page" in web.get("/nowhere").text
        assert web.get("/", headers={"Host": "elsewhere.example"}).status_code == 400

        with socket.create_connection(("127.0.0.1", server.port), timeout=60) as raw:
            raw.sendall(b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000\r\n\r\n")
            assert b"limit of 500 MB" in raw.makefile("rb").read()

        web.get(server.setup_link)
        account = {"name": "I", "email": "i@example.edu", "password1": "tidal-lagoon-9"}
        account |= {"password2": "tidal-lagoon-9", "csrfmiddlewaretoken": web.cookies["csrftoken"]}
        assert web.post(server.setup_link, data=account).headers["location"] == "/courses/"

        workers = psutil.Process(server.process.pid).children(recursive=True)
        server.stop()
        assert server.process.returncode == 0
        assert alive(workers) == []
        before = server.output
        assert "Traceback" not in before
        server.start()
        assert "/invitations/" not in server.output.removeprefix(before)
        assert web.get("/courses/").status_code == 200

        changed = gridbid(
            server,
            "password",
            "I@example.edu",
            input="ebb-and-flow-7\n" * 2,
            start_new_session=True,
        )
        assert changed.returncode == 0, changed.stderr
        assert web.get("/courses/").status_code == 302


def test_jobs_outlive_kills_and_workers_do_not(start_server, tmp_path):
    (tmp_path / "stubborn.py").write_text(STUBBORN_JOB)
    server = start_server(env={"PYTHONPATH": f"{ROOT}:{tmp_path}"})
    server.python(f"""
        import stubborn
        from experiments.jobs.queue import Queue, enqueue
        enqueue(stubborn.run, {str(tmp_path)!r}, queue=Queue.LONG)
        enqueue(stubborn.touch, {str(tmp_path / "quick")!r})
    """)
    wait_until((tmp_path / "run-1").exists, "the long job to start")
    wait_until((tmp_path / "quick").exists, "the quick job to pass the long one")

    children = psutil.Process(server.process.pid).children()
    next(child for child in children if "long" in child.cmdline()).kill()
    wait_until((tmp_path / "run-2").exists, "a new worker to take the job")

    workers = psutil.Process(server.process.pid).children(recursive=True)
    assert len(workers) >= 2
    server.kill()
    wait_until(lambda: not alive(workers), "the workers to end with the server")
    server.start()
    wait_until((tmp_path / "run-3").exists, "the job to start again")


@pytest.mark.parametrize(
    ("arguments", "env", "message"),
    [
        (["serve", "--port", "BUSY"], {}, "is in use"),
        (["serve", "--port", "0"], {"REDIS_URL": "nonsense"}, "REDIS_URL cannot be used"),
        (["password", "i@example.edu"], {}, "There is no data folder"),
    ],
)
def test_a_start_that_cannot_work_says_why_and_leaves_nothing(tmp_path, arguments, env, message):
    server = Server(tmp_path, env=env)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        done = gridbid(server, *(argument.replace("BUSY", port) for argument in arguments))
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not server.data.exists()


def test_a_damaged_database_is_explained_and_left_alone(tmp_path):
    server = Server(tmp_path)
    server.data.mkdir()
    (server.data / "gridbid.sqlite3").write_text("not a database " * 100)
    done = gridbid(server, "serve", "--port", 0)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "gridbid.sqlite3 cannot be used: file is not a database" in done.stderr
    assert (server.data / "gridbid.sqlite3").read_text() == "not a database " * 100


@pytest.mark.parametrize(
    ("ip", "given", "admitted"),
    [("0.0.0.0", "", "*"), ("127.0.0.1", "", "127.0.0.1"), ("0.0.0.0", "lab", "lab")],
)
def test_a_server_on_the_network_answers_to_any_name_unless_told(monkeypatch, ip, given, admitted):
    monkeypatch.setenv("GRIDBID_ALLOWED_HOSTS", given)
    _admit_hosts(Address(ipaddress.ip_address(ip), 8000))
    assert os.environ["GRIDBID_ALLOWED_HOSTS"] == admitted
