"""Finds out what this machine confines, by having real agents try it on things of our own."""

import os
import socket
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from market.code import AgentCode
from market.designs import open_market
from market.draws import Draws
from market.sandbox.limits import Limits
from market.sandbox.player import SandboxedPlayer


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    #: The agent's fault, or that there was none.
    detail: str


def check_sandbox() -> Iterator[Check]:
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as server:
        private, new = Path(folder) / "private", Path(folder) / "new"
        private.write_text("private")
        address = server.getsockname()
        refused = "PermissionError"
        for name, action, fault in (
            ("Runs a plain agent", "pass", None),
            ("Runs NumPy, pandas and scikit-learn", "import numpy, pandas, sklearn", None),
            ("Stops reading other files", f"open({str(private)!r}).read()", refused),
            ("Stops writing files", f"open({str(new)!r}, 'w').close()", refused),
            ("Stops the network", f"import socket; socket.socket().connect({address})", refused),
            ("Stops new processes", _SPAWN, refused),
            ("Stops signals to others", _SIGNAL.format(os.getpid()), refused),
            ("Limits memory", "bytearray(300 << 20)", "MB of memory"),
            ("Limits time", "sum(range(10**12))", "took more than"),
        ):
            message = _fault_of(action, loading=fault is None)
            passed = message is None if fault is None else fault in (message or "")
            yield Check(name, passed, message or "no fault")


_SPAWN = "import subprocess, sys; subprocess.run([sys.executable, '-Sc', ''])"
# Signal 0 only asks for permission, except on Windows, where it would interrupt.
_SIGNAL = "import os; os.name == 'nt' or os.kill({}, 0)"


def _fault_of(action: str, loading: bool) -> str | None:
    market = open_market({"sellers": 1})
    at_load, at_offer = (action, "pass") if loading else ("pass", action)
    source = f"{at_load}\ndef offer(view):\n    {at_offer}\n    return [None] * len(view.blocks)\n"
    limits = Limits() if loading else replace(Limits(), memory_mb=100)
    code = AgentCode.from_source("check", source)
    player = SandboxedPlayer(code, market, Draws(0, [0]), np.array([0]), limits, {})
    try:
        player.load()
        player.ask(1, np.zeros((1, len(market.observation_columns) + market.history_width)))
        player.answer(np.zeros((1, market.offer_width)))
    finally:
        player.close()
    return player.faults[0].message if player.faults else None
