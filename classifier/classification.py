"""A subject's label, with the lines behind it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from classifier.lines import Line, fit_line
from classifier.scenarios import TYPES
from classifier.verdict import Verdict, judge
from market.arrays import Flags, Floats
from market.lockstep import Trace
from market.protocol import Market

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ["name", "scenario", "label", "confidence", "fits", "earnings"] + [
    f"{name}_{figure}" for figure in ("earnings", "distance") for name in TYPES
]

#: The most periods of a scenario that are kept to be plotted.
_MOST_POINTS = 200


@dataclass(frozen=True)
class Observed:
    """One game's earnings. The last axis of each array is the period."""

    name: str
    subject: Floats
    faulted: Flags
    #: What each of the five types earned in the subject's seat.
    twins: Floats
    rival_names: Sequence[str]
    rivals: Floats

    def part(self, start: int, end: int | None = None) -> "Observed":
        return Observed(
            self.name,
            self.subject[start:end],
            self.faulted[start:end],
            self.twins[:, start:end],
            self.rival_names,
            self.rivals[:, start:end],
        )

    def verdict(self) -> Verdict:
        return judge(self.subject, self.twins, float(self.faulted.mean()))


@dataclass(frozen=True)
class Scenario(Verdict):
    """One game, labelled by itself."""

    name: str
    #: The subject's mean a period, before any penalty for faults.
    earnings: float
    twins: list[Line]
    #: The paper's lines, one a rival, and the name of the rival that is closest to y = x.
    rivals: list[Line]
    nearest_rival: str | None
    #: The subject's earnings and those of its nearest twin, a pair a period.
    points: list[tuple[int, int]] = field(repr=False)

    def twin(self, label: str) -> Line:
        return self.twins[TYPES.index(label)]


@dataclass(frozen=True)
class Classification(Verdict):
    name: str
    scenarios: list[Scenario] = field(repr=False)

    def rows(self) -> list[list[Any]]:
        """A row a scenario, under `COLUMNS`."""
        return [
            [self.name, one.name, one.label, one.confidence, one.fits, one.earnings]
            + [twin.earnings for twin in one.twins]
            + [twin.distance for twin in one.twins]
            for one in self.scenarios
        ]

    def to_frame(self) -> "pd.DataFrame":
        """A row a scenario, with each twin's earnings and distance."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=COLUMNS)


def summarize(name: str, games: Sequence[Observed]) -> Classification:
    verdict = judge(
        np.concatenate([game.subject for game in games]),
        np.concatenate([game.twins for game in games], axis=1),
        float(np.concatenate([game.faulted for game in games]).mean()),
    )
    return Classification(**asdict(verdict), name=name, scenarios=[_scenario(g) for g in games])


def correlation(pairs: Floats) -> float | None:
    if len(pairs) < 3 or np.ptp(pairs, axis=0).min() < 1e-6:
        return None
    return float(np.asarray(np.corrcoef(pairs.T))[0, 1])


def earned(market: Market, trace: Trace) -> Floats:
    """games × seats × periods. A fault's penalty is put back, since it says nothing of strategy."""
    penalty = list(market.result_columns).index("penalty")
    return (trace.results[..., 0] + trace.results[..., penalty]).transpose(0, 2, 1)


def _scenario(game: Observed) -> Scenario:
    verdict = game.verdict()
    rivals = [
        fit_line(name, game.subject, earnings)
        for name, earnings in zip(game.rival_names, game.rivals, strict=True)
    ]
    every = -(-len(game.subject) // _MOST_POINTS)
    points = np.stack([game.subject, game.twins[TYPES.index(verdict.label)]], axis=1)[::every]
    return Scenario(
        **asdict(verdict),
        name=game.name,
        earnings=float(game.subject.mean()),
        twins=[fit_line(t, game.subject, twin) for t, twin in zip(TYPES, game.twins, strict=True)],
        rivals=rivals,
        nearest_rival=min(rivals, key=lambda line: line.distance).name if rivals else None,
        points=[(round(x), round(y)) for x, y in points.tolist()],
    )
