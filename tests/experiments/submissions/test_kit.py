"""The starter kit, and the tutorial's examples on it."""

import io
import os
import re
import subprocess
import sys
import zipfile
from importlib.metadata import packages_distributions, requires

import pytest
from django.urls import reverse

from classifier.scenarios import SCENARIOS
from experiments.submissions.kit import FOLDER, starter_kit
from market import AgentCode, open_market, read_rules, simulate
from market.designs import DESIGNS, parse_rules
from tests.support.server import ROOT
from tests.support.site import AT_COST, make_assignment, marked_up

TUTORIAL = (ROOT / "docs" / "agent-tutorial.md").read_text()
EXAMPLES = re.findall(r"```python\n(.*?)```\n\nMean earnings: \$([\d,]+)", TUTORIAL, re.DOTALL)


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Téléchargements 1")
    zipfile.ZipFile(io.BytesIO(starter_kit({}))).extractall(folder)
    return folder / FOLDER


def try_agent(kit, *arguments, flags=()):
    """From another folder, and on a console that shows only ASCII."""
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONPATH": ""}
    command = [sys.executable, *flags, kit / "try_agent.py", *arguments]
    return subprocess.run(command, cwd=kit.parent, env=environment, capture_output=True, text=True)


def mean_row(done):
    assert done.returncode == 0, done.stderr
    return re.search(r"^Mean +([-\d].*)", done.stdout, re.MULTILINE)[1].split()


def test_the_download_holds_the_assignments_rules_and_no_seed(course, client, tmp_path):
    rules = parse_rules({"sellers": 3, "pricing": "pay-as-bid", "load": {"spread": 12.5}})
    assignment = make_assignment(course, rules=rules.as_data())
    packed = zipfile.ZipFile(
        io.BytesIO(client.get(reverse("submissions:kit", args=[assignment.code])).content)
    )
    assert read_rules(packed.extract(f"{FOLDER}/rules.toml", tmp_path)) == rules
    seed = str(assignment.practice_seed).encode()
    assert not any(seed in packed.read(name) for name in packed.namelist())


@pytest.mark.parametrize("design", DESIGNS)
def test_a_kit_needs_only_what_it_lists_and_nothing_of_unix(design, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    rules = {"market": design, "periods": 2}
    role = open_market(rules).roles[-1]
    zipfile.ZipFile(io.BytesIO(starter_kit(rules, role))).extractall(tmp_path)
    kit = tmp_path / FOLDER
    listed = re.findall(r"^\w+", (kit / "requirements.txt").read_text(), re.MULTILINE)
    unlisted = {re.match(r"[\w-]+", line)[0] for line in requires("gridbid")} - set(listed)
    absent = ["fcntl", "resource", "pwd", "grp", "classifier", "tournament", "experiments"]
    for module, names in packages_distributions().items():
        absent += [module] * any(name.lower() in unlisted for name in names)
    launcher = f"""
import runpy, sys
sys.modules.update(dict.fromkeys({absent}))
runpy.run_path(sys.argv.pop(1), run_name="__main__")
assert "{FOLDER}" in sys.modules["market"].__file__
"""
    assert "pandas" in absent
    earnings = mean_row(try_agent(kit, "--csv", "periods.csv", flags=["-c", launcher]))
    assert len(earnings) == 1 + len(open_market(rules).standardized)
    assert "earnings" in (tmp_path / "periods.csv").read_text()


def test_the_tutorial_has_no_untested_example():
    assert len(EXAMPLES) == TUTORIAL.count("```python") > 0


@pytest.mark.parametrize(("source", "stated"), EXAMPLES, ids=range(1, len(EXAMPLES) + 1))
def test_an_example_earns_what_the_tutorial_says_in_kit_and_sandbox(kit, tmp_path, source, stated):
    (tmp_path / "example.py").write_text(source)
    assert mean_row(try_agent(kit, tmp_path / "example.py"))[0] == stated
    code = AgentCode.from_source("example", source)
    sandboxed = [
        simulate([code, *rivals], open_market(), seed=1, game=number).sellers[0]
        for number, rivals in enumerate(SCENARIOS)
    ]
    assert [seller.faults for seller in sandboxed] == [0] * 6
    assert f"{sum(seller.earnings for seller in sandboxed) / 6:,.0f}" == stated


def test_helpers_start_afresh_in_each_game(kit, tmp_path):
    (tmp_path / "memory.py").write_text("games = []\n")
    (tmp_path / "agent.py").write_text(
        "import memory\nmemory.games.append(1)\nassert memory.games == [1]\n" + AT_COST
    )
    assert mean_row(try_agent(kit, tmp_path))


def test_an_offer_above_the_cap_is_explained(kit, tmp_path):
    (tmp_path / "agent.py").write_text(marked_up(500))
    done = try_agent(kit, tmp_path)
    assert done.stderr.startswith("Period 1: the offer is not allowed")
