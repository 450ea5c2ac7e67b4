import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.dutch.collisions import COLLISION_RULES, largest_first, pro_rata


def share(rule, lot, minimum, bids, own=None):
    """In MW."""
    own = [mw * 1000 for mw in own or [0] * len(bids)]
    awards, excluded = rule(lot * 1000, minimum * 1000, [mw * 1000 for mw in bids], own)
    return [kw / 1000 for kw in awards], excluded


@pytest.mark.parametrize(
    ("lot", "bids", "awards"),
    [
        (100, [150, 50], [75, 25]),
        (100, [100, 90, 10], [47.368, 42.632, 10]),
        (25, [20, 10, 10], [15, 10, 0]),
    ],
)
def test_bids_are_cut_lifted_and_excluded(lot, bids, awards):
    assert share(pro_rata, lot, 10, bids)[0] == awards


def test_lifting_one_bid_can_push_the_next_below_the_minimum():
    assert share(pro_rata, 40, 10, [60, 26, 14])[0] == [20, 10, 10]


def test_the_smallest_and_latest_are_excluded_first():
    assert share(pro_rata, 20, 10, [10, 12, 10, 30, 12]) == ([0, 10, 0, 10, 0], [2, 0, 4])


def test_a_bidder_cut_below_its_own_minimum_withdraws_and_the_rest_share_again():
    assert share(pro_rata, 100, 10, [100, 60, 40], own=[0, 0, 30]) == ([62.5, 37.5, 0], [2])


def test_largest_first_serves_the_earlier_of_equals_and_keeps_the_minimum():
    assert share(largest_first, 100, 10, [50, 150])[0] == [0, 100]
    assert share(largest_first, 100, 10, [60, 30, 60])[0] == [60, 0, 40]
    assert share(largest_first, 25, 10, [20, 10, 10]) == ([20, 0, 0], [2, 1])


@pytest.mark.parametrize("rule", COLLISION_RULES.values())
@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    minimum=st.integers(1, 40),
    spare=st.integers(0, 200),
    bids=st.lists(st.tuples(st.integers(0, 150), st.integers(0, 30)), min_size=1, max_size=9),
)
def test_awards_keep_within_the_lot_the_bids_and_the_minimums(rule, minimum, spare, bids):
    lot, own = minimum + spare, [least for _, least in bids]
    sizes = [max(minimum, least) + more for more, least in bids]
    awards, excluded = rule(lot, minimum, sizes, own)
    assert sorted(excluded) == [at for at, award in enumerate(awards) if not award]
    for award, size, least in zip(awards, sizes, own, strict=True):
        assert award == 0 or max(minimum, least) <= award <= size
    served = sum(size for size, award in zip(sizes, awards, strict=True) if award)
    assert sum(awards) == min(lot, served)
