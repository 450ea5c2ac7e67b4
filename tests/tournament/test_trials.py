"""Trials are played together for speed, and come out as each would alone."""

from dataclasses import replace

import pytest

from market import AgentCode, open_market
from market.sandbox.limits import Limits
from market.sellers import BuiltIn
from tests.support.engine import agent
from tournament import trials
from tournament.checkpoints import NoCheckpoints
from tournament.context import Context
from tournament.workers import Workers

MARKET = open_market({"periods": 12})
FIELD = [
    agent("print('dice'); return [random.uniform(0, 80)] * 5", "import random", "dice"),
    BuiltIn("SS"),
    AgentCode.from_source("broken", "def offer("),
    agent("print('late'); 1 / (view.period - 4)", name="slips"),
    agent("return [len(view.history)] * 5", name="counts"),
    agent(top="import random; 1 / (random.randrange(8) - 5)", name="unlucky"),
]
CRASHES = agent("if view.period == 3: os._exit(1)", "import os", "crashes")


@pytest.mark.parametrize(
    ("field", "seconds", "tried_alone"),
    [(FIELD, 60, 0), ([*FIELD, CRASHES], 60, 5), (FIELD, -1, 4)],
    ids=["sound", "an overrun", "too slow"],
)
def test_trials_together_equal_trials_alone(monkeypatch, field, seconds, tried_alone):
    run_trial, names = trials.run_trial, []

    def watched(seller, *rest, **options):
        names.append(seller.name)
        return run_trial(seller, *rest, **options)

    monkeypatch.setattr(trials, "run_trial", watched)
    monkeypatch.setattr(trials, "_TOGETHER_SECONDS", seconds)
    together = trials.run_trials(field, Context(MARKET, 1, Limits(), Workers(), NoCheckpoints()))
    assert len(names) == tried_alone
    for seller, trial in zip(field, together, strict=True):
        alone = run_trial(seller, MARKET, 1, Limits())
        assert replace(trial, call_seconds=0) == replace(alone, call_seconds=0)
    assert [trial.keeps for trial in together[:2]] == ["variables", "nothing"]
    assert [bool(trial.rejection) for trial in together[2:6]] == [True, False, False, True]
    assert (together[3].faults, together[3].printed) == (6, "late\n" * 12)
