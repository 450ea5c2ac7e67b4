import pytest

from market.designs import open_market, parse_rules, read_rules
from market.draws import Draws
from market.errors import InputError, OfferError
from market.load import LoadSeries
from market.shipped import EXAMPLES

LINE = {"name": "Tie", "start": "A", "end": "B", "mw": 5}


def dutch(**keys):
    return parse_rules({"market": "dutch", **keys}, "class.toml")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"colisions": "pro-rata"}, "unknown key 'colisions'. Did you mean 'collisions'"),
        ({"interval": 25}, "'interval' should be less than or equal to 24"),
        ({"suppliers": [{"mw": 5}, {"mw": -1}]}, r"'suppliers\[2\].mw' should be greater"),
        ({"customers": [{"mw": 5, "type": "farm"}]}, r"'customers\[1\].type' should be 'comm"),
        ({"customers": [{}]}, r"'customers\[1\].mw' is missing"),
        ({"customers": [{"mw": 5, "zone": "Mars"}]}, r"'customers\[1\].zone': no line reaches"),
        ({"customers": [{"mw": 5, "name": "SA1"}]}, r"'customers\[1\].name': two traders"),
        ({"customers": [{"mw": 5, "auctions": True}]}, "'auctioneers': SA1 cannot trade"),
        ({"suppliers": [{"mw": 5, "minimum": 6}]}, r"'suppliers\[1\].minimum': the smallest deal"),
        ({"sellers": 2, "suppliers": [{"mw": 5}]}, "'sellers': is 2, but 'suppliers' has 1"),
        ({"lines": [LINE, LINE]}, r"'lines\[2\].name': two lines are named Tie"),
        ({"lines": [LINE | {"end": "A"}]}, r"'lines\[1\]': the line starts and ends in A"),
        (
            {"lines": [LINE, LINE | {"name": "Isle", "start": "C", "end": "D"}]},
            r"'lines\[2\].start': no line leads from C to A",
        ),
        ({"outages": [{"line": "X", "hours_before": 5}]}, r"'outages\[1\].line': there is no line"),
        ({"historic": [30] * 23}, "'historic' should have at least 24"),
        ({"price_cap": 20}, "'price_cap': is below the cost of SA1"),
    ],
)
def test_a_mistake_names_its_key(keys, message):
    with pytest.raises(InputError, match=f"class.toml: {message}"):
        dutch(**keys)


def test_a_game_is_two_delivery_days_unless_the_rules_say_otherwise():
    assert [dutch().periods, dutch(interval=12).periods, dutch(periods=3).periods] == [14, 28, 3]


def test_traders_are_named_for_their_side_and_task():
    names = [trader.name for trader in dutch(auctioneers="mixed", sellers=2, buyers=2).traders]
    assert names == ["SA1", "SB2", "BB1", "BA2"]


def test_naming_the_seats_shares_them_between_the_sides(tmp_path):
    (file := tmp_path / "rules.toml").write_text('market = "dutch"')
    assert open_market(read_rules(file, sellers=5)).roles == ("seller",) * 3 + ("buyer",) * 2
    file.write_text('market = "dutch"\nbuyers = 4')
    assert open_market(read_rules(file, sellers=5)).roles == ("seller",) + ("buyer",) * 4
    with pytest.raises(InputError, match="cannot seat 4"):
        read_rules(file, sellers=4)


def test_the_example_rules_seat_their_own_traders_and_round_trip():
    rules = read_rules(EXAMPLES / "dutch" / "rules.toml", sellers=5)
    assert (rules.sellers, rules.buyers) == (2, 3)
    assert parse_rules(rules.as_data()).as_data() == rules.as_data()


def test_a_load_file_gives_the_buyers_load_hour_by_hour():
    series = LoadSeries([1200 + 100 * (row % 24) for row in range(30)], source="load.csv")
    with pytest.raises(InputError, match="--scale-load"):
        open_market(dutch(), series)
    with pytest.raises(InputError, match=r"load.csv: .* need 24 rows"):
        open_market(dutch(), series.head(23))
    market = open_market(dutch(), series, scale_load=True)
    assert market.periods == 7
    load = market.engine.open_week(Draws(1, [0]), 0, 1).kw[3:] / 1000
    assert load[:, 23].tolist() == [70, 90, 80]
    assert load[:, 0].sum() == pytest.approx(240 * 1200 / 3500, abs=0.002)


@pytest.mark.parametrize(
    ("seat", "offer", "message"),
    [
        (3, [40] * 24, "an offer is a dict"),
        (3, {"limit": 40}, "unknown key 'limit'"),
        (0, {"reserve": 40}, "runs auctions, so its offer needs 'price'"),
        (3, {"reserve": [40] * 23}, "reserve has 23 values"),
        (3, {"reserve": [40] * 23 + [201]}, "reserve of hour 23 should be a number from 0 to 200"),
        (3, {"reserve": float("nan")}, "reserve should be a number"),
        (3, {"reserve": True}, "not True"),
        (3, {"reserve": 40, "mw": 10**400}, "mw should be a number from 0 to 1,000,000"),
        (3, {"reserve": 40, "minimum": [1] * 24}, "minimum should be a number"),
    ],
)
def test_a_bad_offer_is_explained(seat, offer, message):
    with pytest.raises(OfferError, match=message):
        open_market(dutch()).encode_offer(seat, offer)


def test_an_offer_is_rounded_and_keeps_only_what_its_seat_uses():
    market = open_market(dutch())
    offer = {"reserve": [30.004] * 24, "price": 41.119, "mw": 5.0004, "overbook": 20}
    auctioneer, bidder = (market.decode_offer(s, market.encode_offer(s, offer)) for s in (0, 3))
    assert auctioneer == {"reserve": 30, "price": 41.12, "mw": 5}
    assert bidder == {"reserve": 30, "mw": 5, "overbook": 20}
