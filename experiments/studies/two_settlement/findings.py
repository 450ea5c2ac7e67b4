"""The paper's claims beside what was measured, and Table 3.

`rewards` is always replications × mixes × groups × (not learning, learning).
"""

from collections.abc import Mapping, Sequence

import numpy as np

from experiments.studies.report import Estimate, Finding, Table
from experiments.studies.two_settlement.runs import GROUPS, MIXES
from market.arrays import Floats
from market.two_settlement.agents import TYPES

#: Table 3's last column, in $1,000.
PAPER = (175.32, 1784.78, 122.70, 1855.86, 144.75, 1791.14, 111.95, 1810.00)
#: What counts as "far more", and the most that counts as "slightly more".
FAR, SLIGHTLY = 2, 1.25

_AVOIDERS, _TAKERS = slice(1, None, 2), slice(0, None, 2)
_DAY_AHEAD, _REAL_TIME = slice(4), slice(4, None)


def by_type(rewards: Floats, mixes: Sequence[int] = MIXES) -> Floats:
    """Replications × types: the mean over all generators of the type, in all mixes."""
    learning = np.array(mixes)[:, None] / 100
    own = rewards[:, :, : len(TYPES)]
    means: Floats = (own[..., 0] * (1 - learning) + own[..., 1] * learning).mean(axis=1)
    return means


def _ratio(types: Floats, first: slice, second: slice) -> Estimate:
    return Estimate.of(types[:, first].mean(axis=1) / types[:, second].mean(axis=1))


def judge(rewards: Floats) -> list[Finding]:
    types, paper = by_type(rewards), np.array([PAPER])
    risk, focus = _ratio(types, _AVOIDERS, _TAKERS), _ratio(types, _DAY_AHEAD, _REAL_TIME)
    means = dict(zip(TYPES, types.mean(axis=0), strict=True))
    rival = max((name for name in TYPES if name != "d"), key=means.__getitem__)
    lead = Estimate.of(types[:, GROUPS.index("d")] - types[:, GROUPS.index(rival)])
    gains = (rewards[..., 1] - rewards[..., 0]).mean(axis=1)
    gain, buyers_gain = Estimate.of(gains[:, :-1].mean(axis=1)), Estimate.of(gains[:, -1])
    no_gain = [name for at, name in enumerate(TYPES) if Estimate.of(gains[:, at]).low <= 0]
    return [
        _finding(
            "Generators that avoid risk in real time earn far more",
            f"{_ratio(paper, _AVOIDERS, _TAKERS):.1f} times as much",
            f"{risk:.2f} times as much",
            risk.low > FAR,
            "The gap depends on how much is left to real time, and on how often risk takers are "
            "needed there. The paper gives no capacities or demands; see the table of other loads.",
        ),
        _finding(
            "Type d earns most",
            "2.5% more than h, the next",
            f"{lead:+,.0f} $ a period against {rival}, the best of the others",
            lead.low > 0,
            "Buyers shade their day-ahead bids and must buy the rest at any price, so power that "
            "is sold day-ahead forgoes a higher real-time price.",
        ),
        _finding(
            "A day-ahead focus earns slightly more",
            f"{_ratio(paper, _DAY_AHEAD, _REAL_TIME):.2f} times as much",
            f"{focus:.3f} times as much",
            focus.low > 1 and focus.mean < SLIGHTLY,
            "It turns on the gap between the two markets' prices, and so on the demand curve and "
            "the load, which the paper does not give.",
        ),
        _finding(
            "Generators that learn earn more",
            "on average",
            f"{gain:+,.0f} $ a period",
            gain.low > 0,
            "A learner follows only the signs of a noisy fit, and stops moving while it wins.",
        ),
        _finding(
            "Learning pays for every type",
            "claimed, but Table 3 contradicts it for c and g",
            f"no clear gain for {', '.join(no_gain)}" if no_gain else "a gain for all eight",
            not no_gain,
            "Any reward above zero counts as a win, so a learner can settle on a poor offer.",
        ),
        _finding(
            "Wholesalers that learn earn more",
            "claimed for traders; not tabulated",
            f"{buyers_gain:+,.2f} $ a period",
            buyers_gain.low > 0,
            "Their rewards move far more with the market's prices than with their own bids.",
        ),
    ]


def _finding(claim: str, paper: str, measured: str, holds: bool, reason: str) -> Finding:
    return Finding(claim, paper, measured, holds, "" if holds else reason)


def table_3(rewards: Floats) -> Table:
    kinds = [f"{mix}% learn: {kind}" for mix in MIXES for kind in ("others", "learners")]
    header = ["Type", "Focus", "Day-ahead risk", "Real-time risk", *kinds]
    rows = []
    for at, (name, (share, *markups)) in enumerate(TYPES.items()):
        total = Estimate.of(by_type(rewards)[:, at])
        rows.append(
            [
                name,
                "day-ahead" if share[0] >= 0.5 else "real time",
                *("takes" if low >= 0.5 else "avoids" for low, _ in markups),
                *rewards[:, :, at].mean(axis=0).ravel().round(1).tolist(),
                round(total.mean, 1),
                None if np.isnan(total.margin) else round(total.margin, 1),
                PAPER[at],
            ]
        )
    title = "Table 3: a generator's mean reward, $ a period"
    return Table("table_3", title, [*header, "All", "±", "The paper, $1,000"], rows)


def other_loads(types_by_load: Mapping[int, Floats]) -> Table:
    header = [
        "Load, % of capacity",
        "Avoiders ÷ takers",
        "Day-ahead ÷ real-time focus",
        "Best type",
    ]
    rows = [
        [
            load,
            f"{_ratio(types, _AVOIDERS, _TAKERS):.2f}",
            f"{_ratio(types, _DAY_AHEAD, _REAL_TIME):.3f}",
            GROUPS[types.mean(axis=0).argmax()],
        ]
        for load, types in sorted(types_by_load.items())
    ]
    return Table("other_loads", "Other loads, when half the traders learn", header, rows)


def chances(wins: Floats) -> Table:
    """`wins` is groups × (the sigmoid's chance, the part that won)."""
    rows = [[name, *(100 * row).round(1).tolist()] for name, row in zip(GROUPS, wins, strict=True)]
    header = ["Learners", "The sigmoid's chance of winning, %", "Won, %"]
    return Table("win_chances", "Winning in the last period", header, rows)
