"""Sharing modules and views between an agent's games never changes what it does."""

from textwrap import dedent

import numpy as np
import pytest

from market import AgentCode, open_market
from market.batch import play_batch
from market.draws import Draws
from market.sandbox.inside.habits import Habits, read_habits
from market.sellers import BuiltIn, Fault
from market.shipped import EXAMPLES

STATELESS, BORROWS, LAST_ONLY = Habits._fields[:3]

#: Each source, with the habits that it has.
AGENTS = {
    "constants and helpers": (
        """
        import math
        STEP, LOW = 1 / 10, (1, 2)
        def share(scale, seen):
            return scale * seen.forecast / seen.sellers
        def offer(view):
            offer = [math.floor(share(STEP, view)) + LOW[0] + view.period] * 4
            return [*offer, sum(block.cost for block in view.blocks) / 9]
        """,
        {STATELESS, BORROWS, LAST_ONLY},
    ),
    "every number of the last period": (
        """
        def offer(view):
            if not view.history:
                return [1] * 5
            last = view.history[-1]
            load = (last.load or 0) / 10
            return [last.price, last.forecast / 10 + last.period, last.dispatched / 2,
                    last.earnings % 70, load]
        """,
        {STATELESS, BORROWS, LAST_ONLY},
    ),
    "no look before the first period": (
        "def offer(view): return [view.history[-1].price / 2] * 5",
        {STATELESS, BORROWS, LAST_ONLY},
    ),
    "a misspelt field": (
        "def offer(view): return [view.forcast if view.forecast > 150 else 3] * 5",
        {STATELESS, BORROWS, LAST_ONLY},
    ),
    "steps": (
        "def offer(view): return [(50, view.history[-1].price / 2 if view.history else 9)]",
        {STATELESS, BORROWS, LAST_ONLY},
    ),
    "its last offers": (
        """
        def offer(view):
            return [view.history[-1].offers[0] + 1 if view.history else view.forecast / 10] * 5
        """,
        {STATELESS, BORROWS},
    ),
    "the length of the history": (
        "def offer(view): return [len(view.history)] * 5",
        {STATELESS, BORROWS},
    ),
    "the first period": (
        "def offer(view): return [view.history[0].forecast / 10 if view.history else 0] * 5",
        {STATELESS, BORROWS},
    ),
    "the history as a value": (
        "def offer(view): return [len(view.history or [])] * 5",
        {STATELESS, BORROWS},
    ),
    "a kept item": (
        """
        kept = []
        def offer(view):
            if view.history:
                last = view.history[-1]
                kept.append(last)
            return [kept[0].forecast / 10 if kept else 0] * 5
        """,
        {BORROWS},
    ),
    "an item in a global": (
        """
        last = None
        def offer(view):
            global last
            if view.period == 2:
                last = view.history[-1]
            return [last.forecast / 10 if view.period > 1 else 0] * 5
        """,
        {BORROWS},
    ),
    "a counter": (
        """
        calls = 0
        def offer(view):
            global calls
            calls += 1
            return [calls] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "a mutable default": (
        """
        def offer(view, seen=[]):
            seen.append(view.forecast)
            return [seen[0] / 10] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "a list in a tuple": (
        """
        SEEN = ([],)
        def offer(view):
            SEEN[0].append(1)
            return [len(SEEN[0])] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "a starred list": (
        """
        FIRST, *LATER = 10, 20, 30, 40, 50
        def offer(view):
            return [LATER.pop(0) if view.period > 1 else FIRST] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "an array": (
        """
        from array import array
        def offer(view):
            return array("d", [view.history[-1].price / 2 if view.history else 9] * 5)
        """,
        {BORROWS, LAST_ONLY},
    ),
    "an attribute of the function": (
        """
        def offer(view):
            offer.calls = offer.calls + 1 if view.period > 1 else 1
            return [offer.calls] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "dice inside the function": (
        """
        def offer(view):
            from random import uniform
            return [uniform(0, 80)] * 5
        """,
        {BORROWS, LAST_ONLY},
    ),
    "a view kept by a helper": (
        """
        kept = []
        def keep(seen):
            kept.append(seen)
        def offer(view):
            keep(view)
            return [kept[0].forecast / 10] * 5
        """,
        set(),
    ),
    "a view kept by a lambda": (
        """
        kept = []
        def offer(view):
            kept.append(lambda: view.forecast)
            return [kept[0]() / 10] * 5
        """,
        set(),
    ),
    "a view kept by a generator": (
        """
        kept = []
        def offer(view):
            kept.append(view.forecast / 10 for _ in range(99))
            return [next(kept[0])] * 5
        """,
        set(),
    ),
    "a view kept by a helper that yields": (
        """
        kept = []
        def forecasts(view):
            while True:
                yield view.forecast
        def offer(view):
            kept.append(forecasts(view))
            return [next(kept[0]) / 10] * 5
        """,
        set(),
    ),
    "a replaced function": (
        """
        kept = []
        def offer(view):
            return [view.forecast / 10] * 5
        plain = offer
        offer = lambda view: kept.append(view) or plain(kept[0])
        """,
        set(),
    ),
    "globals()": (
        "def offer(view): return [globals().setdefault('first', view.forecast) / 10] * 5",
        set(),
    ),
    "a change to the view": ("def offer(view): view.period = 3; return [1] * 5", set()),
    "the view as a whole": ("def offer(view): return [len(str(view)) % 70] * 5", {STATELESS}),
}


def assert_plays_as_if_nothing_were_shared(source, rules=None, stops=None):
    """A second Python file is enough to turn all sharing off."""
    market = open_market({"periods": 5, "sellers": 2} | (rules or {}))
    # More games than one chunk of replies holds, in both seats.
    lineups, draws = [[0, 1], [1, 0]] * 30, Draws(1, range(60))
    shared, apart = (
        play_batch(market, [code, BuiltIn("WS")], lineups, draws, stops=stops, trace=True)
        for code in (
            AgentCode("one", {"agent.py": source}),
            AgentCode("two", {"agent.py": source, "unused.py": b""}),
        )
    )
    np.testing.assert_array_equal(shared.trace.offers, apart.trace.offers)
    np.testing.assert_array_equal(shared.earnings, apart.earnings)
    assert shared.first_faults == apart.first_faults
    assert apart.keeps[0] != "nothing"
    return shared


@pytest.mark.parametrize("name", AGENTS)
def test_an_agent_has_the_habits_that_it_shows_and_plays_the_same(name):
    source, habits = dedent(AGENTS[name][0]).encode(), AGENTS[name][1]
    found = read_habits(source)
    assert {habit for habit in (STATELESS, BORROWS, LAST_ONLY) if getattr(found, habit)} == habits
    played = assert_plays_as_if_nothing_were_shared(source, {"reveal_load": True})
    assert played.faults.any() == (name.startswith(("no look", "a misspelt", "a change")))


@pytest.mark.parametrize("file", sorted((EXAMPLES / "agents").glob("*.py")), ids=lambda f: f.stem)
def test_every_example_borrows_its_view_and_plays_the_same(file):
    assert read_habits(file.read_bytes()).borrows_view
    assert not assert_plays_as_if_nothing_were_shared(file.read_bytes()).faults.any()


@pytest.mark.parametrize(
    ("price", "only_draws"),
    [
        ("random.choice([random.gauss(40, 1), random.uniform(0, 80)])", True),
        ("random.seed(view.period) or random.random()", True),
        ("random.Random().random()", False),
        ("isinstance(random, random.Random) + len(random.__name__)", False),
        ("random.randit(1, 3)", False),
        ("random()", False),
    ],
)
def test_a_bare_generator_serves_only_those_who_just_draw(price, only_draws):
    source = f"import random\ndef offer(view): return [{price}] * 5".encode()
    assert read_habits(source).only_draws == only_draws
    assert_plays_as_if_nothing_were_shared(source)


def test_the_last_load_stays_hidden_unless_the_rules_reveal_it():
    source = dedent(AGENTS["every number of the last period"][0]).encode()
    played = assert_plays_as_if_nothing_were_shared(source)
    assert not played.trace.offers[::2, 1:, 0, 4].any()


def test_games_that_share_a_module_are_stopped_one_by_one():
    stops = {(0, 0): Fault(0, "stopped"), (51, 1): Fault(3, "late")}
    played = assert_plays_as_if_nothing_were_shared(b"def offer(view): return [9] * 5", stops=stops)
    assert played.keeps == {0: "nothing"}
    assert {tuple(place): played.faults[tuple(place)] for place in np.argwhere(played.faults)} == {
        (0, 0): 5,
        (51, 1): 3,
    }


@pytest.mark.parametrize("source", [b"def offer(", b"\0", b"x = " + b"1+" * 9000 + b"1", b""])
def test_source_that_cannot_be_read_shares_no_view(source):
    assert not read_habits(source).borrows_view
