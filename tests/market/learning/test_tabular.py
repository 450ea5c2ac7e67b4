import numpy as np
import pytest

from market.draws import Draws
from market.learning.rules import LearningRules
from market.learning.tables import DenseTable, SparseTable
from market.learning.tabular import TabularLearners

#: Numbers of states that give each kind of table.
SIZES = pytest.mark.parametrize("states", [2, 5000], ids=["dense", "sparse"])
TABLES = pytest.mark.parametrize(
    "make", [lambda rows, n: DenseTable(rows, 1, n), SparseTable], ids=["dense", "sparse"]
)


def learners(games, states, actions, **rules):
    return TabularLearners(LearningRules(**rules), Draws(1, games).keys("test"), states, actions)


def full(rows, value):
    return np.full(rows, value)


@SIZES
def test_q_learning_follows_its_update_rule(states):
    one = learners([0], states, 1, alpha=0.1, gamma=0.5, average_first=False)
    for state, reward in [(0, 999.0), (1, 10.0), (0, 20.0), (1, 10.0)]:
        one.step(full(1, state), full(1, reward))
    second = 0.1 * (20 + 0.5 * 1)
    assert one.table.value(full(1, 1), full(1, 0)) == pytest.approx(second)
    assert one.table.value(full(1, 0), full(1, 0)) == pytest.approx(1 + 0.1 * (9 + 0.5 * second))


@SIZES
def test_first_tries_are_averaged_until_the_rate_falls_to_alpha(states):
    one = learners([0], states, 1, alpha=1 / 3, gamma=0)
    for reward in (0.0, 3.0, 6.0, 9.0, 12.0):
        one.step(full(1, 0), full(1, reward))
    assert one.table.best_value(full(1, 0)) == pytest.approx(6 + (12 - 6) / 3)


@SIZES
@pytest.mark.parametrize(("method", "later"), [("q-learning", 2), ("sarsa", 1)])
def test_sarsa_values_the_policy_it_follows_and_q_learning_the_best(states, method, later):
    """Action 1 pays 1 and action 0 nothing, and play is wholly random."""
    many = learners(range(8), states, 2, method=method, epsilon=1, alpha=0.05)
    actions = full(8, 0)
    for _ in range(600):
        actions = many.step(full(8, 0), actions.astype(float))
    assert many.table.value(full(8, 0), full(8, 0)).mean() == pytest.approx(later / 2, abs=0.06)


@SIZES
@pytest.mark.parametrize("choice", ["epsilon-greedy", "boltzmann"])
@pytest.mark.parametrize("method", ["q-learning", "sarsa"])
def test_a_row_plays_the_same_alone_and_learns_the_best_action_of_each_state(
    states, method, choice
):
    def play(games):
        many = learners(games, states, 4, method=method, choice=choice, gamma=0.1, cooling=0.98)
        rewards, played = np.zeros(len(games)), []
        for turn in range(300):
            played.append(many.step(full(len(games), turn % 2), rewards))
            rewards = 5.0 * (played[-1] == 1 + turn % 2)
        return np.array(played)

    batch = play([3, 4, 5])
    assert batch[:, 1].tolist() == play([4])[:, 0].tolist() != batch[:, 0].tolist()
    assert (batch[200::2] == 1).mean() > 0.75
    assert (batch[201::2] == 2).mean() > 0.75


@TABLES
@pytest.mark.parametrize(
    ("values", "temperature", "odds"),
    [
        ({3: 2.0, 1: -1.0}, 2.0, np.exp([0, -0.5, 0, 1, 0])),
        ({3: 2.0, 0: 2.0, 1: 1.0}, 0, [1, 0, 0, 1, 0]),
        ({3: -2.0, 0: -1.0}, 0, [0, 1, 1, 0, 1]),
        ({4: -1e9, 3: -1e9, 2: -9e8, 1: -1e9, 0: -1e9}, 1e-3, [0, 0, 1, 0, 0]),
        ({}, 0, [1, 1, 1, 1, 1]),
    ],
)
def test_actions_are_drawn_with_the_right_odds(make, values, temperature, odds):
    rows = 500
    table = make(rows, 5)
    for action, value in values.items():
        table.move(full(rows, 0), full(rows, action), full(rows, value), 1, False)
    drawn = table.draw(full(rows, 0), np.arange(rows) / rows, temperature)
    assert np.bincount(drawn, minlength=5) / rows == pytest.approx(odds / np.sum(odds), abs=0.005)


def test_billions_of_actions_need_no_room():
    one = learners([0], 101, 7**12, epsilon=1)
    actions = {int(one.step(full(1, 100), full(1, 1.0))[0]) for _ in range(50)}
    assert len(actions) == 50
    assert 7**11 < max(actions) < 7**12


def test_the_temperature_falls_to_its_floor():
    rules = LearningRules(temperature=8, cooling=0.5, least_temperature=1.5)
    assert [rules.temperature_at(turn) for turn in (0, 1, 2, 3, 9999)] == [8, 4, 2, 1.5, 1.5]
