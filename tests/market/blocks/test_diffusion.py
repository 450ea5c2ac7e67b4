import numpy as np
import pytest

from market.blocks.diffusion import DIFFUSION_AGENTS
from market.designs import open_market
from market.errors import OfferError
from market.game import simulate

UNEQUAL = [[{"mw": size, "cost": 10}, {"mw": size * 2.3337, "cost": 78}] for size in (0.004, 7, 90)]
MANY = [{"mw": 2.0004, "cost": 10 + at} for at in range(50)]


def offer_of(name, forecast, rules=None, seat=0):
    market = open_market(rules)
    encoded = market.strategies[name](np.array([[forecast]], dtype=float), np.array([seat]))
    return market.decode_offer(seat, encoded[0])


@pytest.mark.parametrize(("name", "knee"), [("D-WS", 75), ("D-SS", 65), ("D-SS2", 55)])
def test_speculators_leave_cost_at_the_papers_distance_from_the_fair_share(name, knee):
    steps = offer_of(name, 6 * 70)
    cheap, steep = steps[:-8], steps[-8:]
    assert sum(mw for mw, _ in cheap) == knee
    # The curve's cheap part lifts the base block a little; the other blocks cost more than it.
    assert 20 < cheap[0][1] < 21
    assert [price for _, price in cheap[1:]] == [30, 40, 50][: len(cheap) - 1]
    assert sum(mw for mw, _ in steep) == 8
    assert steep[0][1] > cheap[-1][1]
    assert steep[-1][1] == 75


def test_the_extremes_offer_all_at_cost_and_all_at_the_high_price():
    assert offer_of("D-MC", 420) == [[20, price] for price in (20.01, 30, 40, 50, 60)]
    steps = offer_of("D-SS3", 420)
    assert {price for _, price in steps} == {75}
    assert sum(mw for mw, _ in steps) == pytest.approx(78)


def test_quantities_scale_with_the_seat():
    large = {"blocks": [{"mw": 2000, "cost": cost} for cost in (20, 30, 40, 50, 60)]}
    scaled = [[mw * 100, price] for mw, price in offer_of("D-SS", 420)]
    assert offer_of("D-SS", 42_000, large) == scaled


@pytest.mark.parametrize("name", DIFFUSION_AGENTS.values())
@pytest.mark.parametrize("rules", [{}, {"seller_blocks": UNEQUAL}, {"blocks": MANY}])
def test_every_offer_is_valid_and_already_on_the_ticks(name, rules):
    market = open_market(rules)
    seats = np.tile(np.arange(market.seats), 25)
    forecasts = np.linspace(0, 900, len(seats))[:, None]
    for seat, encoded in zip(seats, market.strategies[name](forecasts, seats), strict=True):
        again = market.encode_offer(seat, market.decode_offer(seat, encoded))
        np.testing.assert_array_equal(again, encoded)


def test_more_speculation_raises_the_price():
    market = open_market({"periods": 40})
    prices = [
        simulate([name] * 6, market, seed=1).total("price").mean()
        for name in ("MC", "D-MC", "D-SS", "D-SS3")
    ]
    assert prices[0] == prices[1] < prices[2] <= prices[3] == 75
    assert not set(DIFFUSION_AGENTS.values()) & set(market.standardized)


def test_people_may_offer_steps_only_where_the_rules_allow():
    open_market({"allow_steps": True}).check_persons_offer(0, [[30.0, 25.0]])
    open_market().check_persons_offer(0, [20, None, 40, 50, 60])
    with pytest.raises(OfferError, match="no steps"):
        open_market().check_persons_offer(0, [[30.0, 25.0]])
