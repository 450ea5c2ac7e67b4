"""From a subject's earnings and its five twins' to a label."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from classifier.lines import distance
from classifier.scenarios import TYPES
from market.arrays import Floats

#: A logistic model of the chance that the label is right: the intercept, then a weight for each
#: of `Evidence.features`. `python -m classifier.calibration` fits and checks it.
CONFIDENCE_WEIGHTS = (-2.846, 8.347, 1.831, 2.581)

#: A type fits if the subject is within this share of the usual distance from it to other types.
FIT_RADIUS = 0.9

#: A type is tied with the nearest unless it is this many standard errors farther.
CLEAR_LEAD = 2.0

_CENT = 0.01


@dataclass(frozen=True)
class Verdict:
    #: The nearest type.
    label: str
    #: The chance that the label is right, for a subject that is of one of the five types.
    confidence: float
    #: False when even the nearest type is far.
    fits: bool
    #: Other types that these earnings cannot tell from the label.
    tied_with: tuple[str, ...]


class Evidence(NamedTuple):
    #: The nearest type, then any whose twin earned exactly the same.
    nearest: tuple[str, ...]
    tied_with: tuple[str, ...]
    #: The distance to the nearest twin, over the median distance from that to the other twins.
    misfit: float
    #: The lead over the next type as a share of the distances, the log of that lead in standard
    #: errors, and the log of the misfit.
    features: tuple[float, float, float]


def weigh(subject: Floats, twins: Floats) -> Evidence:
    """`twins` is types × periods."""
    distances = distance(subject, twins)
    best = int(distances.round(6).argmin())
    apart = distance(twins[best], twins)
    same = apart < _CENT
    gaps = (twins - subject) ** 2 - (twins[best] - subject) ** 2
    error = gaps.std(axis=1) / math.sqrt(len(subject))
    leads = np.clip(gaps.mean(axis=1) / np.maximum(error, _CENT), 0, 100)
    exact = distances[best] < _CENT
    tied = same if exact else same | (leads < CLEAR_LEAD)

    misfit = float(distances[best] / max(np.median(np.delete(apart, best)), _CENT))
    margin, lead = 1.0, 100.0
    if not same.all():
        runner_up = np.where(same, np.inf, distances).argmin()
        margin = (distances[runner_up] - distances[best]) / (distances[runner_up] + distances[best])
        lead = leads[~same].min()
    return Evidence(
        nearest=(TYPES[best], *(TYPES[at] for at in np.flatnonzero(same) if at != best)),
        tied_with=tuple(TYPES[at] for at in np.flatnonzero(tied) if at != best),
        misfit=misfit,
        features=(float(margin), math.log1p(lead), math.log1p(min(misfit, 10))),
    )


def judge(subject: Floats, twins: Floats, faulted_share: float = 0.0) -> Verdict:
    evidence = weigh(subject, twins)
    chance = chance_of_nearest(evidence, CONFIDENCE_WEIGHTS)
    return Verdict(
        label=evidence.nearest[0],
        confidence=chance / len(evidence.nearest),
        # A seller that mostly faults has no strategy of its own to label.
        fits=evidence.misfit <= FIT_RADIUS and faulted_share <= 0.5,
        tied_with=evidence.tied_with,
    )


def chance_of_nearest(evidence: Evidence, weights: tuple[float, ...]) -> float:
    """The chance that the true type is one of `evidence.nearest`."""
    if len(evidence.nearest) == len(TYPES):
        return 1.0
    return 1 / (1 + math.exp(-float(np.dot(weights, (1, *evidence.features)))))
