import json

import numpy as np
import pytest

from market.diffusion import Curve, Fit, OfferCurve, curve_agent, fit_curves
from market.diffusion.generated import generate
from market.errors import InputError

MW = np.linspace(5, 100, 20)


def offers(prices, mw=MW, name="Seller"):
    return OfferCurve(name, tuple(mw), tuple(prices))


def fit(prices, mw=MW):
    return fit_curves([offers(prices, mw)])[0]


@pytest.mark.parametrize("capacity", [100, 1_000, 10_000])
@pytest.mark.parametrize("options", [{"noise": 0}, {"noise": 0.01}, {"boundary": True}])
def test_it_recovers_the_knee_within_three_percent(capacity, options):
    curve, truth = generate(capacity, seed=capacity, **options)
    (found,) = fit_curves([curve])
    assert found.q_b == found.q_d == pytest.approx(truth.q_b, rel=0.03)
    assert found.q_c == capacity
    assert found.p_max == pytest.approx(truth.p_max, rel=0.02)


@pytest.mark.parametrize(("d1y", "d2y"), [(400, 25), (400, 400), (25, 400)])
def test_exact_points_give_back_every_parameter(d1y, d2y):
    found = fit(Curve(-20, 80, 52, d1y, d2y).price(MW))
    given = found.p_min, found.p_max, found.q_b, found.d1y, found.d2y
    assert given == pytest.approx((-20, 80, 52, d1y, d2y), rel=1e-3)
    assert found.ky is None
    assert found.rmse < 1e-3
    assert found.speculation(60) == pytest.approx(-8, abs=0.01)
    assert Fit.from_data(json.loads(json.dumps(found.as_data(), allow_nan=False))) == found


def test_a_boundary_effect_is_found_where_there_is_one():
    mw = np.arange(1.0, 101)
    assert fit(Curve(20, 80, 60.5, 400, 100, 4).price(mw), mw).ky == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize(
    "prices",
    [
        30 + 0 * MW,
        20 + 0.3 * MW,
        20 + 0.003 * MW**2,
        5 * np.sqrt(MW),
        90 - MW / 2,
        20 + 10 * ((MW - 1) // 20),
        Curve(20, 200, 130, 900, 20).price(MW),
    ],
    ids=["flat", "straight", "convex", "concave", "falling", "blocks", "cut off early"],
)
def test_no_knee_is_invented(prices, noise):
    found = fit(prices + np.random.default_rng(1).normal(0, noise, len(MW)))
    assert found.status == "no knee"
    assert (found.q_b, found.p_min, found.p_max) == (None, None, None)
    assert found.q_d == found.q_c == 100


def test_one_dear_step_puts_the_knee_at_its_foot_and_gives_no_p_max():
    found = fit([31, 32, 33, 34.5, 35, 36, 700], [40, 80, 120, 160, 200, 220, 240])
    assert (found.q_b, found.p_max) == (220, None)
    assert "p_max" in found.note


@pytest.mark.parametrize("mw", [[50], [10, 20, 30, 40, 50], [10, 10, 10, 50, 50, 50]])
def test_too_few_points_give_the_cutoff_alone(mw):
    found = fit(np.arange(len(mw)) ** 4, mw)
    assert found == Fit("Seller", "too few points", len(mw), 50, note=found.note)
    with pytest.raises(InputError, match="too few points"):
        curve_agent(found)


def test_a_shared_p_max_comes_from_the_curves_that_show_one():
    noise = np.random.default_rng(2).normal(0, 0.3, len(MW))
    whole, cut = Curve(20, 150, 50, 400, 16), Curve(10, 150, 82, 2500, 400)
    curves = [offers(whole.price(MW) + noise), offers(cut.price(MW) + noise), offers(20 + MW)]
    assert fit_curves(curves[1:2], p_max="shared")[0].p_max is None
    first, second, straight = fit_curves(curves, p_max="shared")
    assert first.p_max == second.p_max == pytest.approx(150, rel=0.01)
    assert second.q_b == pytest.approx(82, rel=0.03)
    assert straight.p_max is None


def test_a_given_p_max_is_held_or_refused():
    curves = [offers(Curve(20, 150, 50, 400, 16).price(MW))]
    (held,) = fit_curves(curves, p_max=170)
    assert held.p_max == pytest.approx(held.line.p_max) == 170
    assert held.rmse > 1
    for p_max, cause in ((5, "not above any price"), (float("nan"), "finite")):
        with pytest.raises(InputError, match=cause):
            fit_curves(curves, p_max=p_max)
