"""A real `gridbid serve` on a temporary data folder, to be killed and restarted at will."""

import os
import re
import socket
import subprocess
import sys
import textwrap
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

import pytest

from tests.support.people import PASSWORD

ROOT = Path(__file__).resolve().parents[2]
EMAIL = "instructor@example.edu"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=200):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.2)
    return value


class Server:
    def __init__(self, folder, *, env=None, args=()):
        self.data = folder / "data"
        self.log = folder / "server.log"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.args = list(args)
        self.env = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "gridbid.settings",
            "GRIDBID_DATA": str(self.data),
            **(env or {}),
        }
        self.process = None

    def start(self):
        """Start, or start again on the same port and data, and wait until it is ready."""
        command = [sys.executable, "-m", "gridbid", "serve", "--port", str(self.port), *self.args]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(command, env=self.env, cwd=ROOT, stdout=log, stderr=log)
        wait_until(self._is_ready, "the server to start")
        return self

    def _is_ready(self):
        assert self.process.poll() is None, f"The server stopped:\n{self.output}"
        try:
            # Not httpx, which loads every certificate authority for each new client.
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=30)) as connection:
                connection.request("GET", "/healthz")
                return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        if self.process is not None and self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(30)
            except subprocess.TimeoutExpired:
                self.kill()

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def setup_link(self):
        return re.findall(r"http://\S+/invitations/\S+", self.output)[-1]

    def python(self, source):
        """Run code with Django set up on this server's database; return what it prints."""
        program = "import django; django.setup()\n" + textwrap.dedent(source)
        done = subprocess.run(
            [sys.executable, "-c", program], env=self.env, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def sign_in(self, page):
        """Sign the instructor in, through the set-up link the first time."""
        page.goto(self.setup_link)
        if page.get_by_label("Your name").count():
            page.get_by_label("Your name").fill("Instructor")
            page.get_by_label("Password again").fill(PASSWORD)
        else:
            page.goto(f"{self.url}/sign-in/")
        page.get_by_label("E-mail address").fill(EMAIL)
        page.get_by_label("Password", exact=True).fill(PASSWORD)
        page.get_by_label("Password", exact=True).press("Enter")
        page.wait_for_url("**/courses/")

    def create_course(self, page, name="Power markets"):
        """Leave the signed-in page on a new course."""
        page.goto(f"{self.url}/courses/")
        page.get_by_label("Course name").fill(name)
        page.get_by_role("button", name="Create course").click()
        page.wait_for_url(re.compile(r"/courses/\d+/$"))


@pytest.fixture
def start_server(tmp_path_factory):
    """Start a server: `start_server(env={...}, args=[...])`."""
    servers = []

    def start(**options):
        servers.append(Server(tmp_path_factory.mktemp("server"), **options))
        return servers[-1].start()

    yield start
    for server in servers:
        server.stop()
        print(server.output)


@pytest.fixture
def server(start_server):
    return start_server()
