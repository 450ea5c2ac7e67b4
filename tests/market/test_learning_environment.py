import importlib
import sys

import numpy as np
import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test

from market.designs import DESIGNS
from market.environment import parallel_env
from market.errors import InputError
from market.game import simulate
from market.sellers import Recorded

every_design = pytest.mark.parametrize("design", DESIGNS)


def short(design, periods=3, **options):
    return parallel_env({"market": design, "periods": periods}, **options)


def random_actions(env):
    return {agent: env.action_space(agent).sample() for agent in env.agents}


@every_design
@pytest.mark.filterwarnings("error::UserWarning")
def test_pettingzoos_own_api_and_seed_tests(design):
    parallel_api_test(short(design))
    parallel_seed_test(lambda: short(design))


@every_design
def test_any_action_is_a_valid_offer(design):
    env, chance = short(design, 8), np.random.default_rng(1)
    env.reset(seed=1)
    for ends in [(0,), (1,), (0.9,), (0, 1), (0, 1), (1e-9, 0.5), (-3, 0.5, 3), (0.2, 1)]:
        actions = {a: chance.choice(ends, env.action_space(a).shape) for a in env.agents}
        observations, rewards, *_ = env.step(actions)
        assert all(seen in env.observation_space(a) for a, seen in observations.items())
        assert np.isfinite(list(rewards.values())).all()


@every_design
def test_an_episode_is_the_game_that_simulate_plays(design):
    market = short(design).market
    rival = market.standardized[-1]
    env = short(design, opponents=dict.fromkeys(range(1, market.seats), rival.lower()))
    (agent,) = env.possible_agents
    env.action_space(agent).seed(1)
    env.reset(seed=5)
    env.reset()
    offers, rewards = [], []
    while env.agents:
        seen, reward, ended, _, info = env.step(random_actions(env))
        offers.append(info[agent]["offer"])
        rewards.append(reward[agent])
    sellers = [Recorded("learner", offers), *[rival] * (market.seats - 1)]
    assert simulate(sellers, market, seed=5, game=1).result("earnings")[:, 0].tolist() == rewards
    assert ended == {agent: True}
    assert seen[agent][env.observation_names.index("last_earnings")] == np.float32(rewards[-1])


def test_an_action_prices_or_withholds_each_block():
    env = short("blocks", opponents=dict.fromkeys(range(1, 6), "SS"))
    env.reset(seed=1)
    *_, info = env.step({"seller_0": [0, 0.45, 0.9, 0.91, 1]})
    assert info["seller_0"]["offer"] == [0, 40, 80, None, None]


def test_mistakes_are_named_and_cost_no_turn():
    env = short("blocks", 1)
    with pytest.raises(InputError, match="call reset"):
        env.step({})
    env.reset(seed=1)
    good = random_actions(env)
    for bad, cause in [
        ({}, "'seller_0' has no action"),
        (good | {"me": [0]}, "'me' is not one of the agents"),
        (good | {"seller_2": [0.5]}, "seller_2 should be 5 numbers"),
        (good | {"seller_2": [np.nan] * 5}, "seller_2 should be 5 numbers"),
        (good | {"seller_2": "high"}, "seller_2 should be 5 numbers"),
    ]:
        with pytest.raises(InputError, match=cause):
            env.step(bad)
    assert all(env.step(good)[2].values())
    for opponents, cause in [
        ({6: "MC"}, "seats are 0 to 5"),
        ({0: "XX"}, "built-in agents are MC"),
        (dict.fromkeys(range(6), "MC"), "leaves none"),
    ]:
        with pytest.raises(InputError, match=cause):
            parallel_env(opponents=opponents)


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pettingzoo", None)
    monkeypatch.delitem(sys.modules, "market.environment")
    with pytest.raises(ImportError, match=r"pip install 'gridbid\[learning\]'"):
        importlib.import_module("market.environment")
