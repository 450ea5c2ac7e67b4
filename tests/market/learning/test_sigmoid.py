import numpy as np
import pytest

from market.draws import Draws
from market.learning.sigmoid import RunningFit, SigmoidLearners

UNIT = np.array([[0.0, 1.0], [0.0, 1.0]])
RANDOM_PERIODS = 20


def trained(reward):
    """Learners that have just made their first move: with it, and the mean of their random bids."""
    learners = SigmoidLearners(UNIT, Draws(1, range(8)).keys("test"), RANDOM_PERIODS)
    bids = [learners.step(np.zeros(8))]
    for _ in range(RANDOM_PERIODS):
        bids.append(learners.step(reward(*bids[-1])))
    return learners, bids[-1], np.mean(bids[:-1], axis=0)


def slope(up, down):
    return 100 + 50 * up - 50 * down


def test_running_sums_give_the_least_squares_fit():
    chance, fit = np.random.default_rng(1), RunningFit(3, 4)
    parameters, rewards = chance.random((30, 3, 4)), chance.normal(500, 90, (30, 4))
    for period in zip(parameters, rewards, strict=True):
        fit.add(*period)
    for at in range(4):
        design = np.column_stack([np.ones(30), parameters[..., at]])
        exact = np.linalg.lstsq(design, rewards[:, at])[0]
        assert fit.slopes()[:, at] == pytest.approx(exact[1:])
        assert fit.predict(parameters[0])[at] == pytest.approx(design[0] @ exact)


def test_a_move_is_half_the_least_room_and_a_win_narrows_the_bounds():
    learners, first, home = trained(slope)
    signs, reach = np.array([[1], [-1]]), np.minimum(home, 1 - home).min(axis=0) / 2
    assert first == pytest.approx(home + signs * reach)
    assert learners.step(slope(*first)) == pytest.approx(first + signs * reach / 2)
    assert (learners.win_chance() > 0.99).all()


def test_a_loss_starts_the_search_again():
    learners, first, home = trained(slope)
    learners.step(slope(*first))
    assert abs(learners.step(np.zeros(8)) - home) == pytest.approx(abs(first - home))


def test_with_nothing_to_learn_it_stays_at_even_odds():
    learners, first, home = trained(lambda up, _: 0 * up)
    assert first == pytest.approx(home)
    assert (learners.win_chance() == 0.5).all()
