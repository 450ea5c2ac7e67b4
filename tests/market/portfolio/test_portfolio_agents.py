import numpy as np
import pytest

from market.designs import open_market, read_rules
from market.game import simulate
from market.intake import read_agent
from market.portfolio.fleet import Fleet
from market.portfolio.strategies import Desk, action_count, basic_action
from market.shipped import EXAMPLES
from tournament import run_tournament

TURBINE = [78, 44, 46.15, 48.85, 52.5]


def market(companies, load, **keys):
    steady = {"mean": load, "spread": 0, "error": 0, "swing": 0}
    return open_market(
        {"market": "portfolio", "companies": companies, "periods": 3, "load": steady} | keys
    )


@pytest.mark.parametrize(
    ("name", "third_day"),
    [
        ("MC", TURBINE),
        ("MARKUP", [83, 49, 51.15, 53.85, 57.5]),
        ("RAISE", [81, 47, 49.15, 51.85, 55.5]),
        ("RAISE2", [120, 104, 106.15, 108.85, 112.5]),
        ("LOWER", [75, 41, 43.15, 45.85, 49.5]),
        ("LOWER2", [18, 0, 0, 0, 0]),
        ("HOLD", TURBINE),
        ("ZERO", [0] * 5),
    ],
)
def test_the_basic_strategies(name, third_day):
    alone = market([["gas-turbine"]], 50, large_step=20, price_cap=120)
    assert simulate([name], alone, seed=1).offers(0)[2] == third_day


def test_an_action_gives_each_unit_its_own_strategy():
    one = market([["gas-turbine"] * 3], 50)
    desk = Desk(one.rules, Fleet.of(one.rules), np.array([0]))
    news = np.zeros((1, len(one.observation_columns) + one.history_width))
    for day, names in enumerate((["RAISE2", "ZERO", "RAISE"], ["HOLD", "RAISE", "MC"]), 1):
        prices = desk.act(day, np.array([basic_action(names)]), news)
    assert prices[0, ::5].tolist() == [88, 1, 78]
    assert basic_action(["ZERO"] * 6) + 1 == action_count(6) == 7**6 + 2


def test_fipp_raises_what_sold_and_lowers_the_rest():
    offers = simulate(["FIPP"], market([["gas-turbine"]], 55, fipp_step=0.2), seed=1).offers(0)
    assert offers[:2] == [TURBINE, [62.4, 52.8, 55.38, 39.08, 42]]


def test_pwsr_withholds_its_dearest_blocks_and_offers_the_rest_at_the_ceiling():
    """The reserve is 225 MW. A quarter of it covers the two dearest blocks, of 50 and 5 MW."""
    game = simulate(["PWSR", "MC"], market([["gas-turbine"], ["coal"]], 400), seed=1)
    assert game.offers(0)[0] == [None, 180, 180, 180, None]


@pytest.mark.parametrize("learner", ["Q", "SARSA"])
def test_the_monopolist_learns_to_reach_the_ceiling(learner):
    monopoly = market([["coal", "combined-cycle", "gas-turbine"]], 600, periods=4000)
    at_ceiling = simulate([learner], monopoly, seed=1).total("price") > 179.99
    assert at_ceiling[:20].mean() < 0.5 < 0.8 < at_ceiling[-500:].mean()


def test_an_uploaded_agent_sees_its_own_company_and_yesterday(tmp_path):
    (tmp_path / "spy.py").write_text(
        "def offer(view):\n"
        "    if view.period == 2:\n"
        "        day = view.history[-1]\n"
        "        print(view.units, view.blocks[1], view.market_capacity, view.forecasts[23])\n"
        "        print(day.offers[0], day.share, day.prices[23], day.sold, day.earnings)\n"
        "    return [[None, hour, 100, 100, 100] for hour in range(1, 25)]\n"
    )
    spy = read_agent(tmp_path / "spy.py")
    game = simulate([spy, "MC"], market([["gas-turbine"], ["combined-cycle"] * 2], 50), seed=1)
    assert game.sellers[0].printed.splitlines() == [
        "('gas-turbine',) Block(mw=50.0, cost=44.0, unit=0) 625.0 50.0",
        f"(None, 1.0, 100.0, 100.0, 100.0) 100.0 24.0 (0.0, 1200.0, 0.0, 0.0, 0.0) "
        f"{50.0 * (sum(range(1, 25)) - 24 * 44)}",
    ]


def test_the_examples_play_a_tournament_under_the_example_rules():
    folder = EXAMPLES / "portfolio"
    rules = read_rules(folder / "rules.toml").model_copy(update={"periods": 5})
    entrants = [folder / "peaker.py", folder / "prober.py", "ZERO"]
    result = run_tournament(entrants, open_market(rules), seed=1)
    assert [standing.faults for standing in result.ranking] == [0, 0, 0]
    assert result.ranking[-1].name == "ZERO"
