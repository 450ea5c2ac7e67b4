"""What an honest agent can rely on."""

import json

import numpy as np
import pytest

from market import AgentCode, open_market
from market.batch import play_batch
from market.draws import Draws
from market.sellers import BuiltIn
from tests.support.engine import COSTS, agent, play, source_of


def offers_in_batch(code, games, periods=4):
    market = open_market({"periods": periods, "sellers": 2})
    lineups = [[0, 1]] * len(games)
    played = play_batch(market, [code, BuiltIn("MC")], lineups, Draws(1, games), trace=True)
    assert not played.first_faults
    return played.trace.offers[:, :, 0, :5]


def test_the_view_holds_what_the_docs_say():
    code = agent(
        """
        names = "period periods forecast sellers price_cap standby_cost recall_cost interest"
        seen = {name: getattr(view, name) for name in names.split()}
        seen["blocks"] = [[block.mw, block.cost] for block in view.blocks]
        seen["history"] = [item._asdict() for item in view.history]
        print(json.dumps(seen))
        return [1, 2, None, 4, view.period]
        """,
        top="import json",
    )
    game = play(code, periods=2)
    first, second = map(json.loads, game.sellers[0].printed.splitlines())
    assert first["history"] == []
    assert second == {
        "period": 2,
        "periods": 2,
        "forecast": game.total("forecast")[1],
        "sellers": 6,
        "price_cap": 80,
        "standby_cost": 1,
        "recall_cost": 10,
        "interest": 1000,
        "blocks": [[20, cost] for cost in COSTS],
        "history": [
            {
                "period": 1,
                "forecast": game.total("forecast")[0],
                "price": game.total("price")[0],
                "offers": [1, 2, None, 4, 1],
                "dispatched": game.result("dispatched")[0, 0],
                "earnings": game.result("earnings")[0, 0],
                "load": None,
            }
        ],
    }


def test_a_view_that_is_kept_does_not_change():
    code = agent("seen.append(view)\nreturn [seen[0].period] * 5", top="seen = []")
    assert play(code).offers(0) == [[1] * 5] * 3


@pytest.mark.parametrize(
    ("reply", "cleared"),
    [
        ("(1, 2.5, None, 4, 5)", [1, 2.5, None, 4, 5]),
        ("np.arange(5)", [0, 1, 2, 3, 4]),
        ("[np.float32(1.5), np.int64(2), np.float64(3), None, np.array(5)]", [1.5, 2, 3, None, 5]),
        ("[Fraction(1, 2), Decimal('2.25'), 3, 4, 5]", [0.5, 2.25, 3, 4, 5]),
        ("[(30, 70), [25.5, 10]]", [[25.5, 10], [30, 70]]),
        ("np.array([[10, 1], [20, 2]])", [[10, 1], [20, 2]]),
    ],
)
def test_lists_tuples_and_numpy_values_all_serve(reply, cleared):
    top = "import numpy as np\nfrom fractions import Fraction\nfrom decimal import Decimal"
    game = play(agent(f"if view.period != 2: return {reply}", top))
    assert game.sellers[0].first_fault is None
    assert game.offers(0) == [cleared, COSTS, cleared]


def test_pandas_scipy_and_scikit_learn_work():
    code = agent(
        """
        if len(view.history) >= 4:
            past = pd.DataFrame(view.history)
            for model in LinearRegression(), RandomForestRegressor(3), KMeans(2, n_init=1):
                model.fit(past[["forecast"]], past["price"])
            best = minimize_scalar(lambda x: (x - past["period"].mean()) ** 2).x
            return pd.Series([best] * 5)
        """,
        top="""
        import pandas as pd
        from scipy.optimize import minimize_scalar
        from sklearn.cluster import KMeans
        from sklearn.ensemble import RandomForestRegressor
        from sklearn.linear_model import LinearRegression
        """,
    )
    game = play(code, periods=5)
    assert game.sellers[0].first_fault is None
    assert game.offers(0)[-1] == [2.5] * 5


def test_each_game_has_fresh_variables_in_helpers_too():
    top = "import tools.count\nfrom . import helper\nfrom pathlib import Path\nown = []"
    body = """
        own.append(1)
        data = [open("data.txt").read(), Path(__file__).with_name("data.txt").read_text()]
        return [len(own), helper.step(), tools.count.step(), *map(float, data)]
    """
    counter = b"calls = []\ndef step():\n    calls.append(1)\n    return len(calls)"
    files = {
        "agent.py": source_of(body, top).encode(),
        "helper.py": counter,
        "tools/count.py": b"from .inner import step",
        "tools/inner.py": counter,
        "data.txt": b"7",
    }
    expected = [[period] * 3 + [7, 7] for period in (1, 2, 3, 4)]
    assert offers_in_batch(AgentCode("a", files), range(3)).tolist() == [expected] * 3


def test_two_agents_keep_their_own_helper_of_one_name():
    def with_helper(price):
        source = source_of("return [utils.PRICE] * 5", "import utils")
        return AgentCode("a", {"agent.py": source.encode(), "utils.py": b"PRICE = %d" % price})

    game = play(with_helper(1), rivals=[with_helper(2)])
    assert (game.offers(0)[0], game.offers(1)[0]) == ([1] * 5, [2] * 5)


def test_dataclasses_and_a_main_guard_work():
    top = """
        from __future__ import annotations
        from dataclasses import dataclass
        @dataclass
        class Plan:
            price: float = 9
        if __name__ == "__main__":
            raise SystemExit
    """
    assert play(agent("return [Plan().price] * 5", top)).offers(0)[0] == [9] * 5


@pytest.mark.parametrize(
    ("top", "draw"),
    [
        ("import random", "random.random()"),
        ("from random import *", "uniform(0, 1)"),
        ("import random\nown = random.Random()", "own.random()"),
        ("import numpy as np", "np.random.rand()"),
        ("import numpy as np", "np.random.default_rng().random()"),
    ],
)
def test_unseeded_randomness_repeats_alone_and_in_a_batch(top, draw):
    code = agent(f"return [80 * {draw}] * 5", top)
    batch = offers_in_batch(code, [10, 11, 12])
    np.testing.assert_array_equal(batch[1], offers_in_batch(code, [11])[0])
    assert len(np.unique(batch)) == 12
