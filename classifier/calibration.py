"""Fits the confidence on one family of generated agents, and checks it on another.

Run `python -m classifier.calibration`, and copy the weights to `verdict.CONFIDENCE_WEIGHTS`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from classifier.agents import Testbed
from classifier.people import WINDOW_PERIODS
from classifier.specimens import Specimen, humanlike, perturbed
from classifier.verdict import CONFIDENCE_WEIGHTS, Evidence, chance_of_nearest, weigh
from market.designs import open_market

Family = Callable[[int, int, float], list[Specimen]]

#: Rougher agents than the usual ones are needed too, or too few labels would be wrong to learn by.
ROUGHNESS = (1, 2, 4)

_BANDS = (0, 0.5, 0.7, 0.8, 0.9, 0.97, 1.001)


class Case(NamedTuple):
    #: How much play the label rests on.
    span: str
    evidence: Evidence
    truth: str


class Band(NamedTuple):
    low: float
    high: float
    cases: int
    confidence: float
    right: float


def cases(family: Family, count: int, seed: int) -> Iterator[Case]:
    """For `count` agents at each roughness: all six scenarios, one scenario, and one window."""
    market = open_market()
    for roughness in ROUGHNESS:
        for number, specimen in enumerate(family(count, seed + roughness, roughness)):
            games, _ = Testbed(market, seed + number).play(specimen.code)
            subject = np.concatenate([game.subject for game in games])
            twins = np.concatenate([game.twins for game in games], axis=1)
            yield Case("agent", weigh(subject, twins), specimen.label)
            one = games[number % len(games)]
            yield Case("scenario", weigh(one.subject, one.twins), specimen.label)
            window = games[(number + 3) % len(games)].part(-WINDOW_PERIODS)
            yield Case("window", weigh(window.subject, window.twins), specimen.label)


def fit(training: Sequence[Case]) -> tuple[float, ...]:
    from sklearn.linear_model import LogisticRegression

    features = [case.evidence.features for case in training]
    right = [case.truth in case.evidence.nearest for case in training]
    model = LogisticRegression(C=10).fit(features, right)
    return tuple(round(float(weight), 3) for weight in (*model.intercept_, *model.coef_[0]))


def reliability(checks: Sequence[Case], weights: tuple[float, ...]) -> list[Band]:
    """How often labels are right, by the confidence given."""
    stated = np.array(
        [chance_of_nearest(case.evidence, weights) / len(case.evidence.nearest) for case in checks]
    )
    right = np.array([case.truth == case.evidence.nearest[0] for case in checks])
    bands = []
    for low, high in pairwise(_BANDS):
        if (inside := (stated >= low) & (stated < high)).any():
            means = float(stated[inside].mean()), float(right[inside].mean())
            bands.append(Band(low, min(high, 1), int(inside.sum()), *means))
    return bands


def main() -> None:
    weights = fit(list(cases(perturbed, 200, seed=1000)))
    print(f"Fitted weights: {weights}\nIn use:         {CONFIDENCE_WEIGHTS}")
    checks = list(cases(humanlike, 100, seed=2000))
    for span in ("any", "agent", "scenario", "window"):
        print(f"\nOn the other family, span: {span}\nConfidence  Cases  Stated  Right")
        for band in reliability([case for case in checks if span in ("any", case.span)], weights):
            print("{:.2f}–{:.2f}  {:6d}  {:6.1%} {:6.1%}".format(*band))


if __name__ == "__main__":
    main()
