"""The paper's claims, each beside what was measured."""

import numpy as np

from experiments.studies.portfolio import runs as setup
from experiments.studies.portfolio.runs import Run, Runs, Variant
from experiments.studies.report import Estimate, Finding
from market.portfolio.units import PAPER_UNITS

#: Tables II and III, from each unit's second block on.
PAPER_COSTS = ((11.9, 12.5, 12.7, 13.1), (29.8, 29.8, 30.3, 31.4), (44.0, 46.2, 48.9, 52.5))
PAPER_SHARE = 57
#: The paper gives its shares roughly, so this many points either way count as a match.
SHARE_TOLERANCE = 3
#: In points of market share: what counts as a part of the market, and as a swing.
NOTICEABLE = 5


def findings(runs: Runs) -> list[Finding]:
    def run(number: int, variant: Variant = setup.MAIN) -> Run:
        return runs[number, variant.name]

    return [
        _costs(),
        _ceiling("A monopolist learns to set the price at the ceiling", run(1), ""),
        _ceiling(
            "It does so with alpha at 0.01 from an action's first try",
            run(1, setup.CONSTANT_RATE),
            "Values start at 0 and move 1% a try, so the first action that pays outgrows the "
            "others before they are tried again. The paper does not say how its values start.",
        ),
        _share(run(2), run(2, setup.CHEAP_FIRST_BLOCK)),
        _both_keep_a_part(run(3)),
    ]


def _costs() -> Finding:
    costs = [[cost for _, cost in unit.costed_blocks(0, "average")[1:]] for unit in PAPER_UNITS]
    gap = float(np.abs(np.subtract(costs, PAPER_COSTS)).max().round(2))
    return Finding(
        "Heat rates give the tables' marginal costs",
        "12 costs, to one decimal",
        f"all within ${gap:.2f}",
        gap <= 0.05,
    )


def _ceiling(claim: str, run: Run, reason: str) -> Finding:
    days = run.settled("at_ceiling")
    mostly = int((days > 50).sum())
    holds = Estimate.of(days).low > 50
    measured = (
        f"at the ceiling on {Estimate.of(days):.0f}% of the last days, "
        f"and on most of them in {mostly} of {len(days)} seeds"
    )
    note = "" if holds else reason or "Some seeds had not finished learning."
    return Finding(claim, "the price ends at the ceiling", measured, holds, note)


def _share(run: Run, cheap: Run) -> Finding:
    share = Estimate.of(run.settled("first_share"))
    holds = abs(share.mean - PAPER_SHARE) <= SHARE_TOLERANCE
    at_zero, at_cost = (_one_day(agent) for agent in ("ZERO", "MC"))
    note = (
        f"The major keeps {at_zero['first_share']:.1f}% only if the minor sells all it has, which "
        f"takes prices below its costs and earns it {at_zero['last_earnings']:+,.0f} $ a day. At "
        f"cost it leaves the major {at_cost['first_share']:.1f}% and earns "
        f"{at_cost['last_earnings']:+,.0f}; as a learner it earns "
        f"{Estimate.of(run.settled('last_earnings')):+,.0f}. The paper omits the cost of a unit's "
        "first block. If that is as cheap as the second, the major ends with "
        f"{Estimate.of(cheap.settled('first_share')):.1f}%."
    )
    return Finding(
        "A minor company that learns takes market share from a major at cost + 5",
        f"the major's share falls from 75% to about {PAPER_SHARE}%",
        f"from {Estimate.of(run.curves('first_share')[:, 0]):.1f}% to {share:.1f}%",
        holds,
        "" if holds else note,
    )


def _one_day(minor: str) -> dict[str, float]:
    """Experiment 2 with a minor company that does not learn."""
    day: dict[str, float] = setup.play(setup.ONE_LEARNS, Variant(minor, minor), 1, 0, [0])[0][
        "settled"
    ]
    return day


def _both_keep_a_part(run: Run) -> Finding:
    major, curves = run.settled("first_share"), run.curves("first_share")
    swing = Estimate.of(np.ptp(curves[:, -setup.settled_count(curves.shape[1]) :], axis=1))
    least = min(major.min(), 100 - major.max())
    holds = least >= NOTICEABLE and swing.low >= NOTICEABLE
    return Finding(
        "When both learn, shares oscillate and each keeps a part",
        "no figure is given",
        f"the major has {Estimate.of(major):.1f}%, swinging over {swing:.1f} points; "
        f"no company has under {least:.0f}%",
        holds,
        "" if holds else f"A share, or its swing, is under {NOTICEABLE} points.",
    )
