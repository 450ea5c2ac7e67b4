"""The kernel against the rules, written out plainly and slowly in exact fractions."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market import LoadSeries, open_market
from market.auction import PRICING
from market.batch import play_batch
from market.draws import Draws
from market.sellers import BuiltIn
from market.stepwise import Game
from tests.support.engine import COSTS


def exact(number):
    return Fraction(str(number))


def clear(offers, load, faulted=(), **rules):
    market = open_market({"sellers": len(offers), **rules}, LoadSeries([load]))
    return Game(market, seed=1).clear(1, offers, faulted)


def fill(items, wanted):
    """Take (price, seat, block, mw) items from the cheapest up."""
    taken = []
    for price, seat, block, mw in sorted(items):
        taken.append((price, seat, block, min(mw, wanted)))
        wanted -= min(mw, wanted)
    return taken, wanted


def by_the_rules(offers, load, blocks, pricing):
    """Price, unserved load, and each seat's output and earnings. Ties go by seat."""
    offered, withheld = [], []
    for seat, offer in enumerate(offers):
        for block, price in enumerate(offer):
            mw, cost = exact(blocks[seat][block]["mw"]), exact(blocks[seat][block]["cost"])
            if price is None:
                withheld.append((cost, seat, block, mw))
            else:
                offered.append((exact(price), seat, block, mw))
    accepted, short = fill(offered, exact(load))
    recalled, unserved = fill(withheld, short)
    last = max((price for price, *_, mw in accepted if mw), default=80)
    rejected = min((price for price, *_, mw in accepted if not mw), default=80)
    uniform = rejected if pricing == "first-rejected" else last
    output, earnings, paid = [0] * len(offers), [-1000] * len(offers), 0
    payments = [(p if pricing == "pay-as-bid" else uniform, 0, *rest) for p, *rest in accepted]
    for price, charge, seat, block, mw in payments + [(last, 10, *rest) for _, *rest in recalled]:
        output[seat] += mw
        earnings[seat] += mw * (price - charge - exact(blocks[seat][block]["cost"]))
        paid += mw * price
    for _, seat, _, mw in offered:
        earnings[seat] -= mw
    return paid / sum(output) if pricing == "pay-as-bid" else uniform, unserved, output, earnings


@st.composite
def auctions(draw, ties):
    seats, count = draw(st.integers(1, 6)), draw(st.integers(1, 5))
    cents = st.sampled_from([0, 2000, 7500, 8000]) if ties else st.integers(0, 8000)
    prices, costs = (
        iter(draw(st.lists(cents, min_size=30, max_size=30, unique=not ties))) for _ in range(2)
    )
    blocks = [
        [
            {"mw": draw(st.integers(1, 300)) / 10, "cost": cost / 100}
            for cost in sorted(next(costs) for _ in range(count))
        ]
        for _ in range(seats)
    ]
    offers = [[next(prices) / 100 if draw(st.booleans()) else None for _ in own] for own in blocks]
    capacity = sum(block["mw"] for own in blocks for block in own)
    load = draw(st.integers(1, int(capacity * 13))) / 10
    return offers, load, blocks, draw(st.sampled_from(PRICING))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(auctions(ties=False))
def test_every_seat_gets_what_the_rules_say(auction):
    offers, load, blocks, pricing = auction
    price, unserved, output, earnings = by_the_rules(*auction)
    cleared = clear(offers, load, seller_blocks=blocks, pricing=pricing)
    assert cleared.totals["price"] == pytest.approx(float(price))
    assert cleared.totals["unserved"] == float(unserved)
    assert [result["dispatched"] for result in cleared.results] == list(map(float, output))
    assert [result["earnings"] for result in cleared.results] == pytest.approx(earnings)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(auctions(ties=True))
def test_with_ties_energy_balances_and_the_price_is_right(auction):
    offers, load, blocks, pricing = auction
    price, unserved, *_ = by_the_rules(*auction)
    cleared = clear(offers, load, seller_blocks=blocks, pricing=pricing)
    assert sum(exact(result["dispatched"]) for result in cleared.results) + unserved == exact(load)
    # Among unequal tied offers, the draw decides whether one is wholly rejected.
    if pricing != "first-rejected":
        assert cleared.totals["price"] == pytest.approx(float(price))
    for result in cleared.results:
        costs = sum(result[name] for name in ("fuel", "standby", "recall", "interest"))
        assert result["earnings"] == pytest.approx(result["revenue"] - costs)


@pytest.mark.parametrize("offer", [[50] * 5, [None] * 5, [(100, 50)]])
def test_no_seat_is_favoured_in_ties(offer):
    games = 30_000
    market = open_market({}, LoadSeries([10]))
    offers = np.tile(market.encode_offer(0, offer), (games, 6, 1))
    outcome = market.clear(Draws(7, range(games)), 1, offers, np.zeros((games, 6), bool))
    wins = (outcome.results[..., list(market.result_columns).index("dispatched")] > 0).sum(axis=0)
    assert wins.sum() == games
    # Chi-squared with five degrees of freedom passes 20.5 once in a thousand.
    assert ((wins - games / 6) ** 2 / (games / 6)).sum() < 20.5


def test_ties_are_drawn_afresh_each_period():
    game = Game(open_market({}, LoadSeries([10] * 60)), seed=1)
    periods = (game.clear(period, [[50] * 5] * 6).results for period in range(1, 61))
    winners = {[result["dispatched"] for result in results].index(10) for results in periods}
    assert winners == set(range(6))


def test_tenths_of_a_megawatt_add_up_exactly():
    blocks = [{"mw": 0.7, "cost": 1}, {"mw": 0.1, "cost": 2}, {"mw": 5, "cost": 3}]
    assert clear([[10, 20, 70]], 0.8, blocks=blocks).totals["price"] == 20


def test_with_nothing_offered_recall_is_paid_the_cap():
    [result] = clear([[None] * 5], 30).results
    assert (result["price"], result["recalled"], result["standby"]) == (80, 30, 0)
    assert result["earnings"] == 30 * 80 - (20 * 20 + 10 * 30) - 30 * 10 - 1000


def test_steps_lie_over_the_cheapest_blocks_and_the_rest_is_withheld():
    [result] = clear([[(15, 70), (30, 5)]], 50).results
    assert (result["offered"], result["recalled"], result["price"]) == (45, 5, 70)
    assert result["fuel"] == 20 * 20 + 20 * 30 + 10 * 40


def test_a_step_over_two_blocks_is_one_offer():
    cleared = clear([[(40, 35), (20, 66)]], 10, pricing="first-rejected")
    assert cleared.totals["price"] == 66


def test_a_large_market_clears_by_the_same_rules():
    offers = [[seat + block * 0.1 for block in range(5)] for seat in range(40)]
    cleared = clear(offers, 1230)
    assert cleared.totals["price"] == 12.1
    assert [r["dispatched"] for r in cleared.results] == [100] * 12 + [30] + [0] * 27


@pytest.mark.parametrize(("load", "credited"), [(190, -1000), (1, -1100)])
def test_a_fault_is_credited_no_gain_but_bears_a_loss(load, credited):
    cleared = clear([COSTS, [0] * 5], load, faulted=[0])
    assert cleared.results[0]["earnings"] == credited


@pytest.mark.parametrize(("reveal", "told"), [(False, None), (True, 55)])
def test_the_load_is_told_only_if_the_rules_reveal_it(reveal, told):
    assert clear([COSTS], 55, reveal_load=reveal).results[0]["load"] == told


@pytest.mark.parametrize(
    ("sellers", "price", "earnings"),
    [
        ("MC MC MC MC MC MC", 54.1, {"MC": 430}),
        ("WS WS WS WS WS WS", 54.8, {"WS": 480}),
        ("SS SS SS SS SS SS", 73.9, {"SS": 1966}),
        ("SS SS SS MC MC MC", 59.4, {"SS": 757, "MC": 869}),
        ("MC MC WS SS SS2 SS3", 75, {"MC": 2400, "WS": 2306, "SS": 2012, "SS2": 1508, "SS3": 460}),
    ],
)
def test_mean_earnings_match_a_plain_implementation(sellers, price, earnings):
    """The figures are means over 300 games, as ours are, with standard errors under $4."""
    names, market = np.array(sellers.split()), open_market()
    lineups = np.tile(range(6), (300, 1))
    played = play_batch(
        market, list(map(BuiltIn, names)), lineups, Draws(1, range(300)), trace=True
    )
    prices = played.trace.totals[..., list(market.total_columns).index("price")]
    assert prices.mean() == pytest.approx(price, abs=0.15)
    for name, mean in earnings.items():
        assert played.earnings[:, names == name].mean() == pytest.approx(mean, abs=12)
