import pytest

from market.designs import open_market, parse_rules, read_rules
from market.draws import Draws
from market.errors import InputError
from market.load import LoadSeries
from market.shipped import EXAMPLES

HEAT = {"name": "new", "fuel_price": 2, "outputs": [10, 20], "heat_rates": [9000, 8000]}
CARBON = {"name": "new", "fuel_price": 20, "capacity": 90, "efficiency": 0.5, "emissions": 0.2}


def rules(**keys):
    return parse_rules({"market": "portfolio"} | keys)


def blocks_of(name, **keys):
    return rules(companies=[[name]], **keys).blocks_by_seat[0]


@pytest.mark.parametrize(
    ("unit", "sizes", "first", "table"),
    [
        ("coal", [250, 100, 50, 50, 50], 19.75, [11.9, 12.5, 12.7, 13.1]),
        ("combined-cycle", [100, 50, 50, 25, 25], 47.8, [29.8, 29.8, 30.3, 31.4]),
        ("gas-turbine", [50, 50, 10, 10, 5], 78, [44.0, 46.2, 48.9, 52.5]),
    ],
)
def test_heat_rates_give_the_papers_tables(unit, sizes, first, table):
    blocks = blocks_of(unit)
    assert [block.mw for block in blocks] == sizes
    assert blocks[0].cost == first
    # The tables round halves up.
    assert [round(block.cost + 0.001, 1) for block in blocks[1:]] == table
    assert blocks_of(unit, first_block="next")[0].cost == blocks[1].cost


def test_fuel_and_co2_give_equal_blocks_at_one_cost():
    unit = CARBON | {"blocks": 3, "fuel_factor": 0.8, "variable_cost": 3}
    cost = 20 / 0.5 * 0.8 + 30 * 0.2 / 0.5 * 0.8 + 3
    assert blocks_of("new", units=[unit], co2_price=30) == ((30, round(cost, 2), 0),) * 3


def test_the_example_rules_round_trip_and_keep_the_papers_units():
    example = read_rules(EXAMPLES / "portfolio" / "rules.toml")
    assert parse_rules(example.as_data()) == example
    assert [sum(b.mw for b in blocks) for blocks in example.blocks_by_seat] == [2000, 875, 600]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"companies": [["coal"], ["cole"]]}, "company 2 owns 'cole', but the units are coal, "),
        ({"companies": [[]]}, "company 1 has 0 units"),
        ({"companies": []}, "'companies' lists 0"),
        ({"companies": [["coal"] * 13]}, "it may have 1 to 12"),
        ({"companies": ["coal"]}, r"'companies\[1\]' should be a list"),
        ({"companies": [["coal"]], "sellers": 2}, "lists 1, but there are 2 sellers"),
        ({"price_cap": 60}, r"'gas-turbine' costs 78, which is above 'price_cap' \(60\)"),
        ({"units": [HEAT, CARBON]}, "2 of the 'units' are named 'new'"),
        ({"units": [HEAT | {"outputs": [20, 10]}]}, "should rise.* 10 follows 20"),
        ({"units": [HEAT | {"outputs": [10]}]}, "1 outputs and 2 heat_rates"),
        ({"units": [HEAT | {"outputs": [], "heat_rates": []}]}, "has no 'outputs'"),
        ({"units": [HEAT | {"heat_rates": [9000, 4000]}]}, "burn less fuel at 20 MW than at 10"),
        ({"units": [HEAT | CARBON]}, "but not both"),
        ({"units": [{"name": "new", "fuel_price": 1}]}, "needs either outputs and heat_rates"),
        ({"units": [CARBON | {"emissions": None}]}, "has no 'emissions'"),
        ({"units": [CARBON | {"efficiency": 45}]}, r"units\[1\].efficiency' should be less"),
        ({"units": [CARBON | {"fuel_prize": 1}]}, "Did you mean 'units.fuel_price'"),
        ({"units": [CARBON | {"blocks": 10}], "companies": [["new"] * 7]}, "has 70 blocks"),
        ({"load": {"mean": 100, "spread": 99}}, r"add up to more than the mean \(100\)"),
        ({"load": {"mean": 40_000}}, "far beyond the companies' 4,000 MW"),
        ({"learning": {"gamma": 1}}, "'learning.gamma' should be less than 1"),
    ],
)
def test_bad_units_and_rules_are_refused_with_their_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        rules(**keys)


def test_the_usual_load_follows_the_number_of_companies():
    for sellers, capacity in ((1, 750), (6, 4000), (7, 4750)):
        market = open_market(rules(load={"spread": 0}).with_sellers(sellers))
        mean, *hours = market.observe(Draws(1, [0]), 1)[0, 0]
        assert (mean, max(hours)) == pytest.approx((0.6 * capacity, 0.75 * capacity))


def test_a_load_series_has_a_row_an_hour():
    load = [1000 + hour for hour in range(60)]
    market = open_market(rules(), LoadSeries(load, [None] * 24 + [900] * 36))
    draws = Draws(1, [0])
    assert market.periods == 2
    assert market.observe(draws, 1)[0, 0, 1:] == pytest.approx(load[:24], abs=48)
    assert set(market.observe(draws, 2).ravel()) == {900}
    with pytest.raises(InputError, match="a row an hour, and 23 rows are less than a day"):
        open_market(rules(), LoadSeries(load[:23]))
    vast = LoadSeries([mw * 50 for mw in load])
    with pytest.raises(InputError, match="--scale-load"):
        open_market(rules(), vast)
    assert max(open_market(rules(), vast, scale_load=True).load.load) == pytest.approx(3300)
