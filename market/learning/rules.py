"""How a built-in agent learns. A design's rules hold one of these as their `learning` table."""

from typing import Literal

from pydantic import Field

from market.rules import Section


class LearningTerms(Section):
    """For designs with an agent for each method."""

    choice: Literal["epsilon-greedy", "boltzmann"] = Field(
        "epsilon-greedy", description="How a learner explores"
    )
    epsilon: float = Field(
        0.2, ge=0, le=1, strict=True, description="Epsilon-greedy: the chance of a random action"
    )
    alpha: float = Field(0.01, gt=0, le=1, strict=True, description="The learning rate")
    gamma: float = Field(0.5, ge=0, lt=1, strict=True, description="The discount on later rewards")
    average_first: bool = Field(
        True, description="Learn at the rate 1/n on an action's nth try, until that falls to alpha"
    )
    temperature: float = Field(
        10, ge=1e-9, le=1e12, strict=True, description="Boltzmann: the first temperature"
    )
    cooling: float = Field(
        0.99, gt=0, le=1, strict=True, description="Boltzmann: its factor from period to period"
    )
    least_temperature: float = Field(
        0.01, ge=1e-9, le=1e12, strict=True, description="Boltzmann: where it stops falling"
    )

    def temperature_at(self, turn: int) -> float:
        """In the units of the rewards. Turns count from 0."""
        floor = min(self.least_temperature, self.temperature)
        return max(self.temperature * self.cooling**turn, floor)


class LearningRules(LearningTerms):
    method: Literal["q-learning", "sarsa"] = Field(
        "q-learning", description="Learn from the best next action, or from the one taken"
    )
