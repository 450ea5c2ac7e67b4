import numpy as np
import pytest

from market.auction import PRICING
from market.errors import InputError
from market.pool import Step, clear_pool

OFFERS = [Step("A", 10, 20), Step("B", 10, 30), Step("A", 10, 40)]


@pytest.mark.parametrize(
    ("load", "prices", "unserved"),
    [(0, (20, 20, 20), 0), (10, (20, 30, 20), 0), (16, (30, 40, 23.75), 0), (35, (40, 40, 30), 5)],
)
def test_a_load_under_each_pricing_rule(load, prices, unserved):
    for pricing, price in zip(PRICING, prices, strict=True):
        cleared = clear_pool(OFFERS, load, pricing, 0)
        assert (cleared.price, cleared.unserved) == (price, unserved)
        assert cleared.quantity == sum(cleared.dispatched.values()) == load - unserved


def test_bids_under_each_pricing_rule():
    bids = [Step("X", 10, 90), Step("Y", 6, 35), Step("Z", 50, 25)]
    results = [clear_pool(OFFERS, bids, pricing, 0) for pricing in PRICING]
    assert [each.price for each in results] == [30, 35, 23.75]
    assert results[0].dispatched == {"A": 10, "B": 6, "X": 10, "Y": 6, "Z": 0}


def test_sales_and_purchases_of_one_name_are_not_added_up():
    cleared = clear_pool(OFFERS, [Step("A", 4, 50)], "last-accepted", 0)
    assert cleared.dispatched == {"A": 4, "B": 0, "A (buy)": 4}


def test_the_seed_orders_equal_prices():
    tied = [Step("A", 10, 20), Step("B", 10, 20)]
    sold = {clear_pool(tied, 10, "last-accepted", seed).dispatched["A"] for seed in range(20)}
    assert sold == {0, 10}


@pytest.mark.parametrize("pricing", PRICING)
def test_two_sides_balance_within_their_prices_and_leave_no_deal_undone(pricing):
    chance = np.random.default_rng(1)
    for seed in range(100):
        offers, bids = (
            [Step(f"{side}{at}", *chance.integers(1, 9, 2).tolist()) for at in range(5)]
            for side in "sb"
        )
        cleared = clear_pool(offers, bids, pricing, seed)
        traded = cleared.dispatched
        for steps in (offers, bids):
            assert sum(traded[step.name] for step in steps) == cleared.quantity
            assert all(0 <= traded[step.name] <= step.mw for step in steps)
        assert all(bid.price >= cleared.price for bid in bids if traded[bid.name])
        asks, wants = ([s.price for s in side if traded[s.name] < s.mw] for side in (offers, bids))
        assert min(asks, default=99) > max(wants, default=0)


@pytest.mark.parametrize(
    ("offers", "load", "message"),
    [
        ([Step("A", 0, 1)], 1, "nothing is offered"),
        ([Step("A", 1, 1e12)], 1, "A: .* out of range"),
        (OFFERS, -1, "the load should be"),
        (OFFERS, float("nan"), "the load should be"),
    ],
)
def test_what_cannot_be_cleared(offers, load, message):
    with pytest.raises(InputError, match=message):
        clear_pool(offers, load, "last-accepted", 0)
