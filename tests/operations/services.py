"""Real PostgreSQL, Redis and nginx servers on loopback, each in a temporary folder."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg
import pytest

from tests.support.server import free_port, wait_until


def lacking(what):
    """CI installs everything, so there a missing part is a failure."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{what} is not installed, and CI must run this test")
    pytest.skip(f"{what} is not installed")


def program(name):
    """Debian keeps PostgreSQL's programs, and nginx, off an ordinary user's PATH."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    folders = [os.environ.get("PATH", ""), "/usr/sbin", *map(str, versions)]
    return shutil.which(name, path=os.pathsep.join(folders)) or lacking(name)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Service:
    stop_signal = signal.SIGTERM

    def __init__(self):
        self.port = free_port()
        self.process = None
        # Not under pytest's folder, which only its owner can enter.
        self.folder = Path(tempfile.mkdtemp(prefix="gridbid-service-"))
        self.log = self.folder / "log"
        self.options = {"cwd": self.folder}

    def __enter__(self):
        try:
            self.prepare()
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def prepare(self):
        pass

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self.command(), stdout=log, stderr=log, **self.options)

        def is_up():
            assert self.process.poll() is None, self.log.read_text()
            return self.answers()

        wait_until(is_up, f"{type(self).__name__} to start")
        return self

    def answers(self):
        return listens(self.port)

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(self.stop_signal)
            self.process.wait(60)


class Postgres(Service):
    #: Its "immediate" shutdown, after which it must recover as from a crash.
    stop_signal = signal.SIGQUIT
    _numbers = count(1)

    def prepare(self):
        self.programs = Path(program("initdb")).resolve().parent
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        settings = "-U gridbid -A trust -E UTF8 --locale=C --no-sync".split()
        command = [self.programs / "initdb", "-D", "data", *settings]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **self.options)

    def command(self):
        where = ["-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [self.programs / "postgres", "-D", "data", *where]

    def answers(self):
        try:
            return bool(query(self.url("postgres"), "SELECT 1"))
        except psycopg.OperationalError:
            return False

    def url(self, name):
        return f"postgresql://gridbid:not-for-the-log@127.0.0.1:{self.port}/{name}"

    def new_database(self):
        name = f"site{next(self._numbers)}"
        query(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)


class Redis(Service):
    stop_signal = signal.SIGKILL

    def command(self):
        where = ["--bind", "127.0.0.1", "--port", str(self.port)]
        return [program("redis-server"), *where, "--save", ""]

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}"


def query(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None
