import math

import numpy as np
import pytest
from scipy.special import erf, erfc

from market.diffusion import Curve
from market.errors import InputError

D1, D2, KNEE = 90.0, 8.0, 60.0


def price(q, y=2.0, k=math.inf):
    return Curve(15, 80, KNEE, D1 * y, D2 * y, k * y).price(q)


@pytest.mark.parametrize("k", [0.05, 1, 30, math.inf])
@pytest.mark.parametrize(("d", "q"), [(D1, np.linspace(10, 59, 9)), (D2, np.linspace(61, 75, 9))])
def test_it_solves_the_diffusion_equation_on_each_side(k, d, q):
    h = 1e-3
    in_y = (price(q, 2 + h, k) - price(q, 2 - h, k)) / (2 * h)
    curvature = (price(q + h, k=k) - 2 * price(q, k=k) + price(q - h, k=k)) / h**2
    assert np.abs(in_y).max() > 0.1
    np.testing.assert_allclose(in_y, d * curvature, rtol=1e-4, atol=2e-5)


@pytest.mark.parametrize("k", [0.05, 1, 30, math.inf])
def test_it_meets_its_boundary_conditions(k):
    assert price([-1e6, 1e6], k=k) == pytest.approx([15, 80])
    assert price([KNEE - 0.1, KNEE + 0.1], y=1e-9, k=k) == pytest.approx([15, 80])
    h = 1e-6
    far_left, left, right, far_right = price(KNEE + h * np.array([-1.001, -0.001, 0, 1]), k=k)
    flux = D1 * (left - far_left) / h
    assert D2 * (far_right - right) / h == pytest.approx(flux, rel=1e-4)
    assert right - left == pytest.approx(flux / k, rel=1e-4, abs=1e-7)


def test_one_decision_maker_gives_the_plain_error_functions():
    r = math.sqrt(D1 / D2)
    a = 65 / (1 + r)
    assert price(40) == pytest.approx(15 + a * erfc(20 / (2 * math.sqrt(D1 * 2))))
    assert price(63) == pytest.approx(15 + a * (1 + r * erf(3 / (2 * math.sqrt(D2 * 2)))))


@pytest.mark.filterwarnings("error")
def test_it_is_stable_for_any_k():
    q = np.concatenate([[-1e200], np.linspace(0, 120, 241), [1e200]])
    for k in (0, *np.logspace(-300, 300, 61)):
        prices = price(q, k=k)
        assert np.diff(prices).min() > -1e-12
        assert prices[[0, -1]] == pytest.approx([15, 80])
    assert price(q, k=1e12) == pytest.approx(price(q))
    assert price(q, k=0) == pytest.approx(np.where(q < KNEE, 15, 80))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ((9, 5, 1, 1, 1), "below p_min"),
        ((0, 5, math.nan, 1, 1), "q_b should be a finite"),
        ((0, 5, 1, 0, 1), "above 0"),
        ((0, 5, 1, 1, 1, -1), "ky should be"),
    ],
)
def test_bad_parameters_are_named(values, cause):
    with pytest.raises(InputError, match=cause):
        Curve(*values)
