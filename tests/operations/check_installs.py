"""Installs Gridbid as its users do, outside the checkout, and holds a tournament on its site.

It needs the package index, so `pytest` leaves it out unless it is named. `.ci/run` names it.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from uv import find_uv_bin

from tests.operations.sites import until, wait_until_ready
from tests.support.server import ROOT, Server

OLDEST = (3, 11)


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def uv(*arguments, **options):
    return run(find_uv_bin(), "--no-python-downloads", "--system-certs", *arguments, **options)


@pytest.fixture(scope="module")
def pythons():
    """Every final release of CPython on PATH, or kept by uv or pyenv, by its version."""
    folders = [os.environ["PATH"]]
    if shutil.which("pyenv"):
        kept = Path(run("pyenv", "root").strip()).glob("versions/3.[1-9][0-9].*/bin")
        folders = [*map(str, kept), *folders]
    env = os.environ | {"PATH": os.pathsep.join(folders)}
    listed = json.loads(uv("python", "list", "--only-installed", "--output-format=json", env=env))
    return {
        tuple(map(int, each["version"].split("."))): each["path"]
        for each in reversed(listed)
        if (each["implementation"], each["variant"]) == ("cpython", "default")
        and re.fullmatch(r"[\d.]+", each["version"])
    }


def choose(pythons, age):
    if age == "newest":
        return pythons[max(pythons)]
    if sys.version_info[:2] == OLDEST:
        return sys.executable
    return pythons[min(version for version in pythons if version >= OLDEST)]


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as one commit, so that changes are checked before they are committed."""
    folder = tmp_path_factory.mktemp("repository")
    git = ["git", "--git-dir", folder / ".git", "-c", "user.name=CI", "-c", "user.email="]
    run("git", "init", folder)
    run(*git, "--work-tree", ROOT, "add", "--all", cwd=ROOT)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Snapshot", cwd=folder)
    run(*git, "checkout", "--", ".", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def sources(repository, tmp_path_factory):
    # By way of the source archive, so that this too must be whole.
    uv("build", "--out-dir", built := tmp_path_factory.mktemp("dist"), repository)
    return {"wheel": next(built.glob("*.whl")), "git": f"git+{repository.as_uri()}"}


def install(python, source, env):
    """Gives the versions of all that was installed, and the hash of each of Gridbid's files."""
    uv("venv", "--python", python, env)
    uv("pip", "install", "--python", env, "--constraint", ROOT / "constraints.txt", source)
    assert "serve" in run(env / "bin" / "gridbid", "--help", cwd=env)
    (record,) = env.glob("lib/*/site-packages/gridbid-*.dist-info/RECORD")
    own = {
        line for line in record.read_text().splitlines() if not line.startswith(("..", "gridbid-"))
    }
    return own | {folder.name for folder in record.parents[1].glob("*.dist-info")}


@pytest.mark.parametrize("age", ["oldest", "newest"])
def test_the_pinned_versions_exist_for_every_extra(pythons, age, tmp_path):
    uv("venv", "--python", choose(pythons, age), tmp_path / "env")
    wanted = ["--constraint", "constraints.txt", "--requirements", "pyproject.toml", "--all-extras"]
    uv("pip", "install", "--dry-run", "--python", tmp_path / "env", *wanted, cwd=ROOT)


@pytest.mark.parametrize(("age", "served"), [("oldest", "wheel"), ("newest", "git")])
def test_an_installed_site_does_the_main_job(pythons, sources, age, served, tmp_path):
    """Both ways must install the very same files, so one site on each Python tries both."""
    python = choose(pythons, age)
    installed = {way: install(python, source, tmp_path / way) for way, source in sources.items()}
    assert installed["wheel"] == installed["git"]
    env = tmp_path / served
    (home := tmp_path / "home").mkdir()
    server = Server(tmp_path)
    # Nothing of the tests' environment, least of all a path into the checkout.
    bare = {"PATH": os.defpath, "HOME": str(home)}
    command = [env / "bin" / "gridbid", "serve", "--port", str(server.port)]
    with server.log.open("wb") as log:
        server.process = subprocess.Popen(command, env=bare, cwd=home, stdout=log, stderr=log)
    try:
        wait_until_ready(server)
        with httpx.Client(
            base_url=server.url, trust_env=False, follow_redirects=True, timeout=120
        ) as web:
            main_job(web, server.setup_link)
    finally:
        server.stop()
        print(server.output)
    assert "Traceback" not in server.output
    assert (home / "gridbid-data" / "gridbid.sqlite3").is_file()


def main_job(web, setup_link):
    def post(address, **fields):
        fields["csrfmiddlewaretoken"] = web.cookies["csrftoken"]
        return web.post(address, data=fields).raise_for_status()

    web.get(setup_link)
    password = dict.fromkeys(["password1", "password2"], "tidal-lagoon-9")
    post(setup_link, name="Instructor", email="instructor@example.edu", **password)
    course = post("/courses/", name="Power markets").url.path

    form = post(f"{course}agents/examples/?then=tournament")
    examples = re.findall(r'name="entrants" value="(\d+)"', form.text)
    assert len(examples) == len(list((ROOT / "examples" / "agents").glob("*.py")))
    rules = {"market": "blocks", "pricing": "last-accepted", "periods": 20}
    page = post(form.url, title="First", entrants=examples[:2], **rules)
    assert page.url.path.startswith("/tournaments/"), page.text
    report = f"{page.url.path}report/"
    until(lambda: report in web.get(page.url).text, "the tournament to finish")
    assert all(part in web.get(report).text for part in ("at_cost", "<svg"))

    practice = post(re.search(r'action="([^"]*practice[^"]*)"', web.get("/").text)[1])
    assets = re.findall(r'"(/static/[^"]+)"', practice.text + form.text)
    assert any(asset.endswith(".js") for asset in assets)
    assert {web.get(asset).status_code for asset in assets} == {200}
