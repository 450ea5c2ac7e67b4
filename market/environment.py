"""Any market design as a PettingZoo parallel environment. See docs/learning.md."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from market.arrays import Floats
from market.designs import open_market
from market.draws import Draws, new_seed
from market.errors import InputError
from market.learning.actions import prices_from_action
from market.players import start_mind
from market.protocol import BoxActions, Market, Mind, PlainOffer
from market.rules import Rules
from market.stepwise import name_cells

try:
    from gymnasium.spaces import Box
    from pettingzoo import ParallelEnv
except ImportError as error:
    raise ImportError(
        "market.environment needs PettingZoo. Install it with: pip install 'gridbid[learning]'"
    ) from error

__all__ = ["MarketEnv", "parallel_env"]

Observations = dict[str, NDArray[np.float32]]
Infos = dict[str, dict[str, Any]]


class _FlatActions:
    def __init__(self, market: Market) -> None:
        if market.flat_offers is None:
            raise TypeError(f"{type(market).__name__} has neither flat_offers nor BoxActions")
        self._flat = market.flat_offers

    def action_size(self, seat: int) -> int:
        return self._flat.length

    def action_offer(self, seat: int, action: Floats, observation: Floats) -> PlainOffer:
        return prices_from_action(action, self._flat.low, self._flat.high)


class MarketEnv(ParallelEnv):  # type: ignore[misc]
    """An episode is a game, a step is a period, and a reward is a period's earnings."""

    metadata: ClassVar[dict[str, Any]] = {"name": "gridbid_v0", "render_modes": []}
    render_mode = None

    def __init__(self, market: Market, opponents: Mapping[int, str] | None = None) -> None:
        self.market = market
        self._opponents = _read_opponents(market, opponents or {})
        self._actions = market if isinstance(market, BoxActions) else _FlatActions(market)
        self._seats = {
            f"{role}_{seat}": seat
            for seat, role in enumerate(market.roles)
            if seat not in self._opponents
        }
        self.possible_agents = list(self._seats)
        self.agents: list[str] = []

        learnt = [f"last_{name}" for name in market.result_columns][: market.history_width]
        #: What each number of an observation is.
        self.observation_names = ("period", *market.observation_columns, *learnt)
        shape = (len(self.observation_names),)
        self.observation_spaces = {agent: Box(-np.inf, np.inf, shape) for agent in self._seats}
        self.action_spaces = {
            agent: Box(0, 1, (self._actions.action_size(seat),))
            for agent, seat in self._seats.items()
        }
        self._seed, self._game = new_seed(), -1

    def observation_space(self, agent: str) -> Box:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Box:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: Mapping[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        """Start game 0 under `seed`, or without one the next game under the last."""
        self._seed, self._game = (self._seed, self._game + 1) if seed is None else (int(seed), 0)
        market, self._draws = self.market, Draws(self._seed, [self._game])
        self._minds: dict[int, Mind] = {
            seat: start_mind(market.strategies[name], self._draws, np.array([0]), np.array([seat]))
            for seat, name in self._opponents.items()
        }
        self.agents = list(self.possible_agents)
        self._period, self._state = 1, None
        self._seen: Floats = market.observe(self._draws, 1)[0]
        self._learnt: Floats = np.zeros((market.seats, market.history_width))
        return self._observations(), {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, ArrayLike]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        market = self.market
        offers = self._offers(actions)
        no_faults = np.zeros((1, market.seats), bool)
        outcome = market.clear(self._draws, self._period, offers[None], no_faults, self._state)
        results, over = outcome.results[0], self._period == market.periods
        self._period, self._state = self._period + 1, outcome.state
        self._learnt = results[:, : market.history_width]
        if over:
            self.agents = []
        else:
            self._seen = market.observe(self._draws, self._period, self._state)[0]
        infos = {
            agent: {
                "offer": market.decode_offer(seat, offers[seat]),
                "result": name_cells(market.result_columns, results[seat]),
            }
            for agent, seat in self._seats.items()
        }
        rewards = {agent: float(results[seat, 0]) for agent, seat in self._seats.items()}
        ended, cut_short = dict.fromkeys(self._seats, over), dict.fromkeys(self._seats, False)
        return self._observations(), rewards, ended, cut_short, infos

    def _offers(self, actions: Mapping[str, ArrayLike]) -> Floats:
        if not self.agents:
            raise InputError("no game is under way; call reset()")
        for agent in sorted(actions.keys() ^ self._seats.keys(), key=str):
            cause = "has no action" if agent in self._seats else "is not one of the agents"
            raise InputError(f"{agent!r} {cause}")
        offers = np.empty((self.market.seats, self.market.offer_width))
        for agent, seat in self._seats.items():
            action = self._read_action(agent, actions[agent])
            offer = self._actions.action_offer(seat, action, self._seen[seat])
            offers[seat] = self.market.encode_offer(seat, offer)
        # Opponents come last, so that none has taken a turn when an action is refused.
        news = np.hstack([self._seen, self._learnt])
        for seat, mind in self._minds.items():
            offers[seat] = mind(self._period, news[[seat]])[0]
        return offers

    def _read_action(self, agent: str, action: ArrayLike) -> Floats:
        shape = self.action_spaces[agent].shape
        try:
            numbers = np.asarray(action, dtype=np.float64)
        except (TypeError, ValueError):
            numbers = np.array(np.nan)
        if numbers.shape != shape or np.isnan(numbers).any():
            raise InputError(
                f"the action of {agent} should be {shape[0]} numbers from 0 to 1, "
                f"not {str(action)[:60]}"
            )
        return numbers.clip(0, 1)

    def _observations(self) -> Observations:
        period = np.full((self.market.seats, 1), self._period)
        rows = np.nan_to_num(np.hstack([period, self._seen, self._learnt]).astype(np.float32))
        return {agent: rows[seat] for agent, seat in self._seats.items()}


def parallel_env(
    rules: Rules | Mapping[str, Any] | str | None = None,
    *,
    opponents: Mapping[int, str] | None = None,
) -> MarketEnv:
    """`rules` may be just a design's name. `opponents` gives seats, from 0, to built-in agents."""
    return MarketEnv(open_market({"market": rules} if isinstance(rules, str) else rules), opponents)


def _read_opponents(market: Market, opponents: Mapping[int, str]) -> dict[int, str]:
    known = {name.casefold(): name for name in market.strategies}
    for seat, name in opponents.items():
        if seat not in range(market.seats):
            raise InputError(f"opponents: the seats are 0 to {market.seats - 1}, not {seat!r}")
        if str(name).casefold() not in known:
            names = ", ".join(market.strategies)
            raise InputError(f"opponents: the built-in agents are {names}, not {name!r}")
    if len(opponents) == market.seats:
        raise InputError("opponents: they hold every seat, which leaves none to learn")
    return {int(seat): known[name.casefold()] for seat, name in opponents.items()}
