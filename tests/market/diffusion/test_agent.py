import numpy as np
import pytest

from market.designs import open_market
from market.diffusion import Curve, OfferCurve, curve_agent, fit_curves
from market.game import simulate

MW = np.linspace(200, 6000, 30)
HOSTILE_NAME = '"""\nimport os # {x} \\'


def alone(prices, rules):
    """The results of a seller whose every step sets the price at some load."""
    (fit,) = fit_curves([OfferCurve(HOSTILE_NAME, tuple(MW), tuple(prices))])
    game = simulate([curve_agent(fit, "Company")], open_market(rules), seed=1)
    assert game.sellers[0].faults == 0
    return game.total("load"), game.total("price"), game.result("offered")[:, 0]


def rules_for(capacity, cap):
    return {
        "sellers": 1,
        "periods": 60,
        "price_cap": cap,
        "blocks": [{"mw": capacity / 2, "cost": 10}, {"mw": capacity / 2, "cost": 30}],
        "load": {"mean": capacity * 0.55, "spread": capacity * 0.44, "error": 0},
    }


@pytest.mark.parametrize(("capacity", "cap"), [(7, 80), (9000, 500)])
def test_the_knee_and_the_prices_scale_to_the_seat(capacity, cap):
    prices = Curve(-5, 900, 4200, 1500**2, 40**2).price(MW)
    load, price, offered = alone(prices, rules_for(capacity, cap))
    share = load / capacity
    assert offered == pytest.approx(capacity, abs=0.01)
    assert 10 <= price[share < 0.5].min() <= price[share < 0.5].max() < 10 + cap * 0.03
    assert set(price[(share > 0.5) & (share < 0.69)]) == {30}
    assert price[share > 0.75] == pytest.approx(cap, rel=0.01)


def test_a_curve_with_no_knee_stays_within_the_seats_costs():
    _, price, _ = alone(100 + MW / 10, rules_for(100, 80))
    assert 10 <= price.min() < price.max() == 30
