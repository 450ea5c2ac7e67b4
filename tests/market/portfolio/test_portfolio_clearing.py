import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.designs import open_market
from market.errors import OfferError
from market.load import LoadSeries
from market.stepwise import Game

COAL = [19.75, 11.88, 12.46, 12.69, 13.11]


def day(load, offers, faulted=(), companies=(["coal"], ["gas-turbine", "gas-turbine"])):
    market = open_market({"market": "portfolio", "companies": companies}, LoadSeries(load))
    return Game(market, 1).clear(1, offers, faulted)


def test_each_hour_has_its_own_price_and_each_block_its_own_cost():
    turbines = [None, 60] + [None] * 8
    cleared = day([100] * 12 + [520] * 12, [[20, 15, 30, 30, 30], turbines])
    coal, gas = cleared.results
    assert (coal["price_12"], coal["price_13"]) == (15, 60)
    assert [coal[f"sold_{block}"] for block in range(1, 7)] == [3000, 2400, 600, 600, 600, 0]
    assert coal["revenue"] == 12 * (100 * 15 + 500 * 60)
    costs = [b["cost"] for b in open_market({"market": "portfolio"}).briefing(0)["blocks"][:5]]
    assert coal["cost"] == pytest.approx(np.dot([3000, 2400, 600, 600, 600], costs))
    assert gas["earnings"] == 12 * 20 * (60 - 44)
    assert gas["share"] == pytest.approx(100 * 20 / 620)
    assert cleared.totals["price"] == pytest.approx((100 * 15 + 520 * 60) / 620)


def test_an_offer_by_the_hour_and_a_shortage_at_the_ceiling():
    hours = [[hour] * 5 for hour in range(1, 24)] + [[None, 5, None, None, None]]
    cleared = day([300] * 24, [hours, [None] * 10])
    assert [cleared.results[1][f"price_{hour}"] for hour in range(1, 25)] == [*range(1, 24), 180]
    assert (cleared.totals["unserved"], cleared.totals["highest_price"]) == (200, 180)


def test_a_fault_forfeits_gains_and_keeps_losses():
    for price, loses in ((70, False), (0, True)):
        plain, faulted = (day([600] * 24, [[0] * 5, [price] * 10], seats) for seats in ((), (0,)))
        assert (plain.results[0]["earnings"] < 0) == loses
        assert faulted.results[0]["earnings"] == min(plain.results[0]["earnings"], 0)


def test_ties_are_drawn_afresh_in_each_hour():
    cleared = day([50] * 24, [[9] * 5] * 2, companies=[["coal"]] * 2)
    assert 15 < cleared.results[0]["share"] < 85


PRICES = st.none() | st.integers(0, 6).map(lambda step: 30 * step)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 900), st.lists(PRICES, min_size=15, max_size=15))
def test_a_day_matches_a_plain_merit_order(load, prices):
    sizes = [250, 100, 50, 50, 50] + [50, 50, 10, 10, 5] * 2
    offered = sorted((p, mw) for p, mw in zip(prices, sizes, strict=True) if p is not None)
    reach = np.cumsum([mw for _, mw in offered])
    price = next((p for (p, _), mw in zip(offered, reach, strict=True) if mw >= load), 180)
    cleared = day([load] * 24, [prices[:5], prices[5:]])
    assert cleared.totals["price"] == pytest.approx(price)
    sold = sum(result["dispatched"] for result in cleared.results)
    assert sold == 24 * min(load, sum(mw for _, mw in offered))
    assert sold + cleared.totals["unserved"] == 24 * load


@pytest.mark.parametrize(
    ("offer", "cause"),
    [
        ({"coal": 1}, "an offer is a list"),
        ([], "0 prices for 5 blocks"),
        ([1, 2, 3, 4, 180.01], "block 5: the price should be a number from 0 to 180, not 180.01"),
        ([1, True, 3, 4, 5], "block 2"),
        ([float("nan")] * 5, "block 1"),
        ([10**400] * 5, "block 1"),
        ([COAL] * 23, "24 lists of prices, one an hour, not 23"),
        ([COAL] * 23 + [["1"] * 5], "hour 24: block 1"),
    ],
)
def test_a_bad_offer_is_refused_with_its_cause(offer, cause):
    with pytest.raises(OfferError, match=cause):
        open_market({"market": "portfolio", "companies": [["coal"]]}).encode_offer(0, offer)


def test_the_rules_can_forbid_offers_by_the_hour():
    rules = {"market": "portfolio", "companies": [["coal"]]}
    hours = [[1.234, None, 0, 180, 7]] * 24
    assert Game(open_market(rules), 1).check_offer(0, hours) == [[1.23, None, 0, 180, 7]] * 24
    with pytest.raises(OfferError, match="one price a block for the whole day"):
        open_market(rules | {"hourly_offers": False}).encode_offer(0, hours)
