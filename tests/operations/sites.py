"""Ways to drive a site that runs in other processes."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import ZipFile

import httpx

from tests.support.server import ROOT, wait_until

#: A data folder from each release that changed what is stored, oldest first.
STORED = sorted(
    (file.parent for file in Path(__file__).parent.glob("stored/*/gridbid.sqlite3")),
    key=lambda folder: [int(part) for part in folder.name.split(".")],
)

_NEW_TOKEN = """
    from experiments.accounts.models import User
    from experiments.api.models import issue_token
    user = User.objects.first() or User.objects.create_user("instructor@example.edu", name="I")
    print(issue_token(user, "Tests"))
"""


def until(condition, what):
    """For a condition that is dear to test, and slow to come true on a busy machine."""
    return wait_until(lambda: condition() or time.sleep(0.2), what, seconds=280)


def wait_until_ready(server):
    def is_ready():
        assert server.process.poll() is None, server.output
        with suppress(httpx.TransportError):
            return web.get(f"{server.url}/healthz").is_success

    with httpx.Client(trust_env=False, timeout=60) as web:
        until(is_ready, "the server to start")


def gridbid(server, *arguments, **options):
    command = [sys.executable, "-m", "gridbid", *map(str, arguments)]
    return subprocess.run(
        command, env=server.env, cwd=ROOT, capture_output=True, text=True, **options
    )


def succeed(server, *arguments):
    done = gridbid(server, *arguments)
    assert done.returncode == 0, done.stderr
    return done


def refusal(done):
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    return done.stderr


def new_token(server):
    return server.python(_NEW_TOKEN)


@contextmanager
def bots(server, url, token, *, players, periods):
    """The process of a class of bots, which play a session of their own."""
    command = [sys.executable, "-m", "gridbid", "bots", "--url", url, "--format", "json"]
    command += ["--players", str(players), "--periods", str(periods), "--think", "0.2", "0.3"]
    env = server.env | {"GRIDBID_TOKEN": token}
    with subprocess.Popen(command, env=env, cwd=ROOT, stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def figures_of(process):
    output, _ = process.communicate(timeout=200)
    assert process.returncode == 0
    return json.loads(output)


def manifest_of(backup):
    with ZipFile(backup) as archive:
        return json.loads(archive.read("manifest.json"))


def rows_of(backup):
    """Each table's rows, in a form that does not depend on the kind of database."""

    def plain(cell):
        is_json = isinstance(cell, str) and cell.startswith(("{", "["))
        return json.loads(cell) if is_json else cell

    with ZipFile(backup) as archive:
        return {
            name: sorted(
                (
                    dict(zip(table["columns"], map(plain, json.loads(line)), strict=True))
                    for line in archive.read(f"tables/{name}.jsonl").splitlines()
                ),
                key=lambda row: str(row[table["columns"][0]]),
            )
            for name, table in manifest_of(backup)["tables"].items()
        }
