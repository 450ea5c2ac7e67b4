"""One hour at cost, against published figures and cases worked by hand."""

import numpy as np
import pytest

from market.errors import InputError
from market.nodal.case import parse_case
from market.nodal.documents import hour_document
from market.nodal.library import read_case
from tests.market.nodal.grids import bus, case_text, line, unit

TWO_UNITS = [unit(1, 500, 10), unit(2, 500, 50)]


def hour(buses, units, lines=()):
    return hour_document(parse_case(case_text(buses, units, lines), "grid.m"))


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("case5_pjm", 17_479.90),
        ("case14_ieee", 2_051.53),
        ("case30_ieee", 7_504.44),
        ("case118_ieee", 93_132.68),
        ("case240_pserc", 3_270_857.34),
    ],
)
def test_costs_in_matpowers_convention(name, cost):
    assert hour_document(read_case(name))["cost"] == pytest.approx(cost, abs=0.005)


def test_the_five_bus_prices():
    prices = hour_document(read_case("case5_pjm"))["prices"]
    assert prices == pytest.approx(
        {"1": 16.98, "2": 26.38, "3": 30, "4": 39.94, "5": 10}, abs=0.005
    )


def test_quadratic_and_cubic_costs_meet_at_one_marginal_cost():
    units = [unit(1, 900, (0.01, 10, 7)), unit(1, 900, (0.04, 12, 0))]
    units += [unit(1, 900, (1 / 3000, 0, 6, 0)), unit(1, 900, (0.5, 99, 0), least=5)]
    result = hour([bus(1, 455)], units)
    assert result["prices"]["1"] == pytest.approx(16, abs=1e-4)
    assert result["generation"] == pytest.approx([300, 50, 100, 5], abs=0.01)
    assert result["cost"] == pytest.approx(3907 + 700 + 2800 / 3 + 507.5, abs=1e-3)


@pytest.mark.parametrize(
    ("load", "price", "cost"), [(10, 10, 200), (70, 30, 1200), (140, 30, 3300)]
)
def test_pieces_go_on_past_their_ends(load, price, cost):
    result = hour([bus(1, load)], [unit(1, 150, [(20, 300), (50, 600), (100, 2100)])])
    assert (result["prices"]["1"], result["cost"]) == pytest.approx((price, cost))


def test_a_tap_adds_to_a_lines_reactance():
    result = hour([bus(1), bus(2, 300)], TWO_UNITS, [line(1, 2, 100), line(1, 2, tap=1.25)])
    assert result["flows"] == pytest.approx([100, 80])


def test_a_phase_shift_pushes_flow_onto_the_other_line():
    lines = [line(1, 2, 100, shift=np.degrees(0.03)), line(1, 2)]
    result = hour([bus(1), bus(2, 300)], TWO_UNITS, lines)
    assert result["flows"] == pytest.approx([100, 130])
    assert result["generation"] == pytest.approx([230, 70])


def test_a_phase_shift_that_no_dispatch_can_carry_is_named():
    with pytest.raises(InputError, match=r"phase shifts overload line 1 \(bus 1 to 2\)"):
        hour([bus(1), bus(2, 300)], TWO_UNITS, [line(1, 2, 10, shift=30), line(1, 2, 20)])


def test_islands_odd_numbers_and_parts_out_of_service():
    buses = [bus(900, 30, shunt=5), bus(7), bus(0, 20), bus(55, 99, kind=4), bus(12), bus(3)]
    units = [unit(7, 99, (1, 1000), status=0), unit(7, 99, 10), unit(0, 99, 70), unit(55, 99, 2)]
    lines = [line(7, 900), line(900, 0, status=0), line(7, 55), line(0, 3, x=0)]
    result = hour(buses, units, lines)
    assert result["prices"] == {"900": 10, "7": 10, "0": 70, "55": None, "12": None, "3": 70}
    assert (result["generation"], result["cost"]) == ([0, 35, 20, 0], 350 + 1400)


def test_an_island_with_no_unit_is_shed_and_priced():
    result = hour([bus(1, 10), bus(2, 40)], TWO_UNITS[:1])
    assert (result["prices"], result["unserved"]) == ({"1": 10, "2": 10_000}, 40)
    assert result["shortages"][0]["limits"] == [
        "the units' capacity on the island of bus 2 (0.0 MW)"
    ]


def test_load_that_can_be_served_is_served_at_any_price():
    result = hour([bus(1, 10)], [unit(1, 20, 50_000)])
    assert (result["prices"], result["unserved"]) == ({"1": 50_000}, 0)
