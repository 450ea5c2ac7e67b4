"""A day with reserves and ramps: its optimum, prices, settlement and shortages."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from market.designs import open_market
from market.nodal.demand import DAY_SHAPE
from market.nodal.dispatch import Dispatcher
from market.nodal.shortage import find_shortages
from tests.market.nodal.grids import (
    NO_RESERVES,
    POCKET,
    bus,
    case_text,
    clear,
    line,
    market_on,
    unit,
)

UNMITIGATED = {"enabled": False}


def random_market(seed):
    """A tight ring with a chord and a phase shifter, slow ramps, and a jumpy load."""
    rng = np.random.default_rng(seed)
    buses = [bus(at, rng.uniform(20, 80)) for at in range(1, 6)]
    units = [
        unit(at, rng.uniform(80, 160), rng.uniform(10, 60), least=rng.uniform(0, 10))
        for at in (1, 2, 3, 5)
    ]
    lines = [
        line(at, at % 5 + 1, rng.uniform(30, 90), x=rng.uniform(0.1, 0.3)) for at in range(1, 6)
    ]
    lines.append(line(1, 3, 60, shift=2, tap=1.1))
    slow = {"operating": 0.003, "regulation": 0.002, "reserve": 0.004}
    market = market_on(case_text(buses, units, lines), ramps=slow, mitigation=UNMITIGATED)
    load = rng.uniform(120, 480) + rng.normal(0, 25, 8).cumsum()
    return market, clear(market, load.clip(20), rng.uniform(0, 0.2, market.seats))


def offered_cost(market, day, dispatch):
    prices = market.operator.case.units.costs.terms[1] * (1 + day.markups) + day.ties
    reserves = dispatch.reserves * (day.reserve_offers + day.ties[:, None])
    short = 1000 * np.abs(dispatch.unserved).sum() + 250 * dispatch.reserve_shortfall.sum()
    return (dispatch.output * prices).sum() + reserves.sum() + short


def least_cost_by_angles(market, day):
    """The whole day as one program with every constraint, written as a textbook would."""
    system, hours = market.operator.system, len(day.load)
    units, lines = system.case.units, system.case.lines
    sizes = np.array([4, 4, 4, 4, 5, 5, 5, 3])
    picks = np.eye(hours * sizes.sum()).reshape(hours, sizes.sum(), -1)
    p, up, down, spin, angle, shed, spill, short = np.split(picks, sizes.cumsum()[:-1], axis=1)
    at_bus, ends = np.eye(5)[units.bus].T, np.eye(5)[lines.start] - np.eye(5)[lines.end]
    flow = lines.susceptance[:, None] * (ends @ angle)
    shift = lines.susceptance * lines.shift
    regulation, reserve, operating = system.ramps.T
    held = np.stack([up.sum(1), down.sum(1), (up + spin).sum(1)], axis=1) + short
    at_most = [
        (flow, lines.limit + shift),
        (-flow, lines.limit - shift),
        (p + up + spin, units.most),
        (down - p, -units.least),
        (up / regulation[:, None] + spin / reserve[:, None], 10),
        (down / regulation[:, None], 10),
        (-held, -day.needs @ [[1, 0, 1], [0, 1, 0], [0, 0, 1]]),
        (p[1:] - p[:-1], 60 * operating),
        (p[:-1] - p[1:], 60 * operating),
        (shed, day.load),
        (spill, at_bus @ units.most),
        *((-part, 0) for part in (up, down, spin, shed, spill, short)),
    ]
    prices = units.costs.terms[1] * (1 + day.markups)
    offers = np.column_stack([prices, day.reserve_offers]) + day.ties[:, None]
    cost = sum(offers[:, at] @ part for at, part in enumerate((p, up, down, spin)))
    cost += 1000 * (shed + spill).sum(1) + 250 * short.sum(1)
    return linprog(
        cost.sum(0),
        np.vstack([np.vstack(rows) for rows, _ in at_most]),
        np.concatenate([np.broadcast_to(most, rows.shape[:2]).ravel() for rows, most in at_most]),
        np.vstack(at_bus @ p + shed - spill - ends.T @ flow),
        (day.load - ends.T @ shift).ravel(),
        bounds=(None, None),
    ).fun


@pytest.fixture(scope="module")
def random_days():
    days = [random_market(seed) for seed in range(25)]
    for feature in ("ramp_prices", "congested", "unserved", "reserve_shortfall"):
        assert any(getattr(cleared.dispatch, feature).any() for _, cleared in days), feature
    return days


def test_hours_solved_apart_give_the_optimum_of_the_whole_day(random_days):
    for market, cleared in random_days:
        ours = offered_cost(market, cleared.day, cleared.dispatch)
        assert ours == pytest.approx(least_cost_by_angles(market, cleared.day), rel=1e-8)


def test_a_price_is_the_cost_of_one_more_mw_at_its_bus(random_days):
    for seed, (market, cleared) in enumerate(random_days):
        solve, day = Dispatcher(market.operator.system).solve, cleared.day
        before = offered_cost(market, day, cleared.dispatch)
        for at in range(5):
            hour, more = (seed + at) % 8, replace(day, load=day.load.copy())
            more.load[hour, at] += 0.001
            rise = (offered_cost(market, more, solve(more)) - before) / 0.001
            assert min(cleared.dispatch.prices[hour, at], 1000) == pytest.approx(rise, abs=0.01)


def test_a_reserve_price_is_the_cost_of_one_more_mw_of_it(random_days):
    for market, cleared in random_days[:8]:
        solve, day = Dispatcher(market.operator.system).solve, cleared.day
        for reserve in range(3):
            more = replace(day, needs=day.needs.copy())
            more.needs[3, reserve] += 0.001
            rise = offered_cost(market, more, solve(more)) - offered_cost(market, day, solve(day))
            assert cleared.dispatch.reserve_prices[3, reserve] == pytest.approx(
                rise / 0.001, abs=0.01
            )


def test_prices_under_exact_quadratic_costs_and_ramps():
    rules = {"market": "nodal", "cost_steps": 0, "ramps": {"operating": 0.001}}
    operator = open_market(rules | {"reserves": NO_RESERVES}).operator
    day = operator.day(1000 * DAY_SHAPE[6:18], np.zeros((6, 2)))
    solve, costs = Dispatcher(operator.system).solve, operator.case.units.costs
    dispatch = solve(day)
    assert dispatch.ramp_prices.max() > 1
    assert dispatch.congested.any()
    for hour, at in ((3, 0), (10, 5)):
        step = np.zeros_like(day.load)
        step[hour, at] = 0.05
        more, less = (solve(replace(day, load=day.load + s)).output for s in (step, -step))
        rise = (costs.total(more) - costs.total(less)).sum() / 0.1
        assert dispatch.prices[hour, at] == pytest.approx(rise, abs=0.01)


def test_payments_less_receipts_are_the_congestion_rent(random_days):
    for _, cleared in random_days:
        paid = cleared.settlement
        receipts = paid.energy_revenue.sum() + paid.reserve_revenue.sum()
        assert paid.payment.sum() - receipts == pytest.approx(paid.congestion_rent, abs=1e-3)


def test_the_rent_is_each_limit_at_its_shadow_price():
    market = open_market({"market": "nodal"})
    cleared = clear(market, 1000 * DAY_SHAPE)
    worth = np.abs(cleared.dispatch.line_prices) @ market.operator.case.lines.limit
    assert cleared.settlement.congestion_rent == pytest.approx(worth.sum())
    assert worth.sum() > 1000


def test_a_pockets_settlement_by_hand():
    paid = clear(market_on(POCKET, reserves=NO_RESERVES), [200]).settlement
    assert paid.payment == pytest.approx([50 * 20, 150 * 40], abs=0.05)
    assert paid.energy_revenue == pytest.approx([150 * 20, 50 * 40, 0], abs=0.05)
    assert paid.congestion_rent == pytest.approx(100 * 20, abs=0.05)


def test_a_cases_own_ramps_come_before_the_rules():
    units = [unit(1, 100, 10), unit(1, 100, 20)]
    units[0][0].extend([0] * 6 + [3, 40, 15, 0, 0])
    units[1][0].extend([0] * 11)
    ramps = market_on(case_text([bus(1, 50)], units, [])).operator.system.ramps
    assert ramps.tolist() == [[3, 4, 0.5], [1, 2, 1]]


def shortages(market, load):
    cleared = clear(market, load)
    found = find_shortages(market.operator.system, cleared.day, cleared.dispatch)
    return cleared.dispatch, [str(shortage) for shortage in found]


def test_a_shortage_behind_a_line_is_priced_and_explained():
    dispatch, said = shortages(market_on(POCKET, reserves=NO_RESERVES), [240, 280, 240])
    assert said == ["Hour 2: 10.0 MW unserved at bus 2. At fault: line 1 (bus 1 to 2) at 100.0 MW."]
    assert dispatch.prices[1] == pytest.approx([20, 1000], abs=0.001)


@pytest.mark.parametrize(
    ("rules", "load", "message"),
    [
        ({}, [90, 130], "Hour 2: 30.0 MW unserved at bus 1. At fault: the units' capacity (100.0"),
        ({}, [5], "Hour 1: 5.0 MW too much at bus 1. At fault: the units' least output (10.0 MW)"),
        ({}, [20, 20, 90], "At fault: the ramp of unit 1 (60.0 MW an hour)"),
        ({"spinning": 0.25}, [70, 90], "Hour 2: 12.5 MW short of spinning. At fault: the room"),
    ],
)
def test_other_shortages_name_their_limit(rules, load, message):
    text = case_text([bus(1, 50)], [unit(1, 100, 10, least=10)], [])
    _, said = shortages(market_on(text, reserves=NO_RESERVES | rules), load)
    assert len(said) == 1
    assert message in said[0]
