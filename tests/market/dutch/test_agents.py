"""The built-in traders, and uploaded ones in both roles."""

import numpy as np
import pytest

from market.designs import open_market
from market.dutch.demonstration import demonstration_rules, play_day
from market.dutch.events import Kind
from market.game import simulate
from market.intake import read_agent
from market.sandbox import refusal
from market.shipped import EXAMPLES
from tests.market.dutch.helpers import Floor, buyer, seller
from tournament import run_tournament

sandboxed = pytest.mark.skipif(refusal() is not None, reason="this machine has no sandbox")
LADDER, SNIPER = (EXAMPLES / "dutch" / f"{name}.py" for name in ("ladder", "sniper"))


def week_of(market, name, seat):
    table = market.strategies[name].offers_of(seat)
    return [market.decode_offer(seat, row) for row in table]


def test_a_supplier_prices_by_its_four_settings():
    settings = {"rate_of_return": 25, "capital_recovery": 5, "speculation": 20}
    supplier = seller(**settings, desperation_start=0.25, desperation_end=0.95)
    week = week_of(Floor([supplier], [buyer()], historic=[42.5] * 24).market, "configured", 0)
    # The floor is 20 × 1.25 + 5 = 30, and the opening price 42.5 × 1.2 = 51.
    assert week[0] == {"reserve": 34.5, "price": 51, "step": 3}
    assert week[6] == {"reserve": 30.9, "price": 33, "step": 3}


def test_buyers_start_and_end_alike_but_the_desperate_rise_first():
    market = Floor([seller()], [buyer(value=58)], historic=[40] * 24).market
    limits = {
        name: [o["reserve"] for o in week_of(market, name, 1)] for name in market.standardized
    }
    assert {(week[0], week[-1]) for week in limits.values()} == {(34, 58)}
    assert [limits[name][3] for name in ("desperate", "even-handed", "greedy")] == [
        56.75,
        47,
        37.25,
    ]


def test_a_supplier_that_is_not_desperate_withdraws_before_the_week_is_out():
    market = Floor([seller(speculation=50)], [buyer(10)], historic=[22] * 24).market
    withdrawals = {}
    for end in (0, 1):
        rules = market.rules.as_data()
        rules["suppliers"][0]["desperation_end"] = end
        days = play_day(open_market(rules).terms, 1)
        withdrawals[end] = sum(e.kind is Kind.WITHDRAWN for day in days for e in day.events)
    assert withdrawals == {0: 24, 1: 0}


@pytest.mark.parametrize(("season", "peak"), [("summer", 17), ("winter", 18)])
def test_load_follows_the_season_and_the_type_of_customer(season, peak):
    customers = [buyer(type=kind) for kind in ("retail", "commercial", "industrial")]
    week = next(play_day(Floor([seller()], customers, season=season).market.terms, 1)).week
    retail, commercial, industrial = week.kw[1:]
    assert retail.argmax() == peak > commercial.argmax()
    assert industrial.min() > 1.5 * commercial.min()


def test_a_game_and_the_demonstration_are_the_same_auctions():
    market = open_market(demonstration_rules().as_data() | {"periods": 56})
    game = simulate(["configured"] * 10, market, seed=4)
    _, *sessions = play_day(market.terms, 4)
    recorded = [sum(e.kw for e in s.events if e.kind is Kind.RECORDED) / 1000 for s in sessions]
    assert game.total("traded").tolist() == recorded
    assert game.total("committed")[-1] > 99


@sandboxed
@pytest.mark.parametrize("auctioneers", ["sellers", "buyers"])
def test_an_uploaded_agent_trades_in_every_kind_of_seat(auctioneers):
    market = open_market({"market": "dutch", "sellers": 1, "buyers": 1, "auctioneers": auctioneers})
    ladder = read_agent(LADDER)
    game = simulate([ladder, ladder], market, seed=2)
    assert [(each.faults, each.earnings > 0) for each in game.sellers] == [(0, True)] * 2
    assert game.total("committed")[6] > 90


@sandboxed
def test_an_agents_view_is_its_own_observation_and_history(tmp_path):
    (file := tmp_path / "teller.py").write_text(
        "def offer(view):\n"
        "    if view.period == 3:\n"
        "        print(view.role, view.auctions, view.day, view.hours_left, view.worth)\n"
        "        print(view.open[10], view.next[10], view.best[10], view.posted[10])\n"
        "        print(*view.history[0], view.history[1].traded > 0)\n"
        "    return {'reserve': 200 if view.period == 2 else None, 'mw': 25}\n"
    )
    code = read_agent(file)
    market = Floor([seller(speculation=0)], [buyer(60)], historic=[36] * 24, periods=3).market
    printed = simulate(["configured", code], market, seed=1).sellers[1].printed
    assert printed.splitlines() == [
        "buyer False 1 120 90.0",
        "35.0 None 32.0 75.0",
        "1 {'reserve': None, 'mw': 25.0} 0.0 0.0 None 0.0 True",
    ]


@sandboxed
@pytest.mark.parametrize(("role", "agent"), [("seller", LADDER), ("buyer", SNIPER)])
def test_a_tournament_ranks_each_role(role, agent, tmp_path):
    (idle := tmp_path / "idle.py").write_text(
        "def offer(view):\n    return {'reserve': None, 'price': None}\n"
    )
    traders = {"suppliers": [seller()] * 2, "customers": [buyer(60)] * 2, "lines": []}
    market = open_market({"market": "dutch", "periods": 7, **traders})
    ranking = run_tournament([agent, idle], market, role=role, seed=3).ranking
    assert [(each.name, each.faults) for each in ranking] == [(agent.stem, 0), ("idle", 0)]
    assert np.sign([each.earnings for each in ranking]).tolist() == [1, 0]
