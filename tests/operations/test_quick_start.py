"""Help is quick because of what it leaves unloaded. benchmarks/startup.py times it."""

import json
import subprocess
import sys

from tests.support.server import ROOT

LIST_IMPORTS = """
import atexit, json, sys
before = set(sys.modules)
atexit.register(lambda: print(json.dumps(sorted(set(sys.modules) - before)), file=sys.stderr))
from gridbid.cli import main
main()
"""
LIGHT = {"gridbid", "experiments", "tournament", "classifier", "market"}
LIGHT |= {"typer", "click", "annotated_doc", "shellingham", "typing_extensions", "colorama"}


def libraries_of(*arguments):
    command = [sys.executable, "-c", LIST_IMPORTS, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    modules = json.loads(done.stderr.splitlines()[-1])
    return {name.partition(".")[0] for name in modules} - sys.stdlib_module_names


def test_help_loads_only_the_command_line():
    assert libraries_of("--help") - LIGHT == set()


def test_a_game_loads_neither_the_site_nor_the_plots():
    loaded = libraries_of("simulate", *["MC"] * 6, "--periods", 2, "--format", "json")
    assert "numpy" in loaded
    assert not loaded & {"django", "twisted", "distributed", "matplotlib", "pandas", "sklearn"}
