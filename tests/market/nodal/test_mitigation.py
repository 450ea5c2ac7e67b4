"""Who is mitigated, and why."""

import pytest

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


def pocket(load=(120, 200), markups=0.2, text=POCKET, **mitigation):
    return clear(market_on(text, reserves=NO_RESERVES, mitigation=mitigation), load, markups)


def test_the_unit_in_the_pocket_is_mitigated_and_those_outside_are_not():
    cleared = pocket()
    (record,) = cleared.mitigated
    assert (record.unit, record.markup, record.hours, record.line) == (1, 0.2, (1,), 0)
    assert record.raised_mwh == pytest.approx(50)
    assert cleared.dispatch.prices[1] == pytest.approx([20 * 1.2, 40 * 1.1], abs=0.001)


def test_the_cap_is_a_setting():
    assert pocket(cap=0.03).dispatch.prices[1, 1] == pytest.approx(40 * 1.03, abs=0.001)


@pytest.mark.parametrize(
    ("changes", "price"),
    [
        ({"enabled": False}, 48),
        ({"competitive_lines": [1]}, 48),
        ({"text": POCKET.replace("150 0 0 0 1", "150 0 0 0 2")}, 48),
        ({"markups": [0.2, 0.1, 0.2]}, 44),
        ({"load": [120, 120]}, 24),
    ],
    ids=["off", "a listed line", "a line between zones", "at the cap", "no congestion"],
)
def test_nobody_is_mitigated(changes, price):
    cleared = pocket(**changes)
    assert cleared.mitigated == []
    assert cleared.dispatch.prices[1, 1] == pytest.approx(price, abs=0.001)


def test_each_pocket_names_its_own_line_and_twins_outside_are_left_alone():
    buses = [bus(2, 150), bus(1, 50), bus(3, 100)]
    units = [unit(1, 150, 20), unit(1, 150, 20), unit(2, 100, 40), unit(3, 100, 90)]
    cleared = pocket([300], text=case_text(buses, units, [line(3, 1, 60), line(1, 2, 100)]))
    assert [(record.unit, record.line) for record in cleared.mitigated] == [(2, 1), (3, 0)]
