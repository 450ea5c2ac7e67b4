"""Short ways to write agents, play them, and run a command in this process."""

import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from textwrap import dedent, indent
from typing import NamedTuple
from unittest.mock import patch

from gridbid.cli import main
from market import AgentCode, open_market, simulate

COSTS = [20, 30, 40, 50, 60]


def source_of(body="pass", top=""):
    """`body` starts on the line after `def`, and the agent offers at cost unless it returns."""
    lines = [dedent(top).strip(), "def offer(view):", indent(dedent(body).strip(), "    ")]
    return "\n".join(filter(None, lines)) + "\n    return [block.cost for block in view.blocks]\n"


def agent(body="pass", top="", name="subject"):
    return AgentCode.from_source(name, source_of(body, top))


def play(code, periods=3, rivals=("MC",) * 5, **rules):
    market = open_market({"periods": periods, "sellers": len(rivals) + 1, **rules})
    return simulate([code, *rivals], market, seed=1)


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def gridbid(*arguments):
    out, err = StringIO(), StringIO()
    with (
        patch.object(sys, "argv", ["gridbid", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            return Ran(stop.code, out.getvalue(), err.getvalue())
    raise AssertionError("the command did not exit")
