"""The reader of agents' replies, on honest bytes and on any others."""

import marshal

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from market import open_market
from market.errors import OfferError
from market.protocol import FlatOffers
from market.sandbox.replies import clean_message, read_by_game, read_flat

FLAT = FlatOffers(3, 0.0, 80.0)
MARKET = open_market()
seeded = settings(max_examples=300, derandomize=True, deadline=None)

price = st.none() | st.integers(0, 80) | st.floats(0, 80)
reply = st.none() | st.tuples(price, price, price) | st.lists(price, min_size=3, max_size=3)
replies = st.lists(reply, min_size=1, max_size=4)
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=6) | st.dictionaries(st.text(max_size=3), inner, max_size=3)
    ),
    max_leaves=12,
)


def read(raw, games):
    """Games take the odd rows, so that a stray write shows."""
    offers = np.full((2 * games + 1, 4), -1.0)
    blank = read_flat(raw, FLAT, np.arange(games) * 2 + 1, offers)
    assert (offers[::2] == -1).all()
    assert (offers[:, 3] == -1).all()
    return blank, offers[1::2, :3]


@seeded
@given(replies)
def test_it_reads_what_marshal_wrote(sent):
    blank, offers = read(marshal.dumps(sent, 2), len(sent))
    assert blank.tolist() == [game for game, one in enumerate(sent) if one is None]
    np.testing.assert_array_equal(offers, np.array([one or [-1] * 3 for one in sent], float))


@seeded
@given(replies, st.integers(0, 120), st.integers(0, 9), st.binary(max_size=9))
def test_damaged_bytes_are_refused_or_read_as_valid_offers(sent, at, cut, spliced):
    raw = marshal.dumps(sent, 2)
    blank, offers = read(raw[:at] + spliced + raw[at + cut :], len(sent))
    if blank is not None:
        prices = np.delete(offers, blank, axis=0)
        assert (np.isnan(prices) | ((prices >= 0) & (prices <= 80))).all()


@seeded
@given(anything)
def test_any_json_is_a_valid_offer_or_a_clear_error(value):
    assert all(0 <= game < 5 for game in read_by_game({"others": value}, "others", 5))
    assert clean_message(value).isprintable()
    try:
        offer = MARKET.decode_offer(0, MARKET.encode_offer(0, value))
    except OfferError:
        return
    steps = MARKET.offer_curve(0, offer)
    assert sum(mw for mw, _ in steps) <= 100.0005
    assert all(0 <= price <= 80 for _, price in steps)
