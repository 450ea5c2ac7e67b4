import pytest

from market import open_market
from market.errors import OfferError
from market.stepwise import Game


def checked(offer):
    return Game(open_market(), seed=1).check_offer(0, offer)


@pytest.mark.parametrize(
    ("offer", "cleared"),
    [
        ((20.004, 30.006, None, 0, 80.004), [20, 30.01, None, 0, 80]),
        ([(10.0004, 70), (0, 3), (5, 20)], [[5, 20], [10, 70]]),
        ([(100 / 6, 9)] * 6, [[16.667, 9]] * 5 + [[16.665, 9]]),
        ([], [None] * 5),
    ],
)
def test_offers_are_rounded_to_cents_and_kilowatts(offer, cleared):
    assert checked(offer) == cleared


@pytest.mark.parametrize(
    ("offer", "cause"),
    [
        (42, "a list with a price or None for each of the 5 blocks, not 42"),
        ([1, 2], "2 prices for 5 blocks"),
        ([1, 2, 3, 4, 80.01], "block 5: the price should be from 0 to 80, not 80.01"),
        ([1, 2, 3, 4, 10**400], "block 5: the price should be from 0 to 80"),
        ([1, float("nan"), 3, 4, 5], "block 2: the price should be a number, not nan"),
        ([True, 2, 3, 4, 5], "block 1: the price should be a number, not True"),
        ([(1, 2)] * 21, "21 steps, and the most is 20"),
        ([(60, 2), (41, 3)], "101 MW, more than the capacity of 100 MW"),
        ([(-1, 2)], "step 1: the MW should be a number from 0 up"),
        ([(1, 2, 3)], "step 1: a step is (mw, price)"),
    ],
)
def test_a_wrong_offer_is_explained(offer, cause):
    with pytest.raises(OfferError) as caught:
        checked(offer)
    assert cause in str(caught.value)


def test_every_wrong_field_is_named():
    with pytest.raises(OfferError) as caught:
        checked([-1, 2, "x", 4, 99])
    assert list(caught.value.fields) == [0, 2, 4]
