"""The paper's claims beside what was measured.

The grid is not the paper's, so a claim holds when its direction does, with the whole 95% interval
on that side. Claims about size say what they are held to.
"""

import numpy as np

from experiments.studies.mitigation.outcomes import Outcomes
from experiments.studies.mitigation.setting import MITIGATED, UNMITIGATED, Scenario
from experiments.studies.report import Estimate, Finding

_FREE, _CAPPED = Scenario(UNMITIGATED), Scenario(MITIGATED)

#: Percent: the least markup above zero that a learner has, and a gain that counts as none.
_NEAR_COST, _NO_GAIN = 4, 1

_WIDE = "The interval over seeds reaches zero."
_CAP_IS_HIGH = (
    "The cap of 10% touches only markups of 12% and 16%, and only in units that local congestion "
    "raises. Most of the rise comes from markups that it leaves alone."
)
_SLOW_LEARNING = (
    "A learner has 180 pairs of state and action to try, about one a day, and the other sellers' "
    "trials blur what each one earns."
)


def findings(outcomes: Outcomes) -> list[Finding]:
    return [
        *_rises(outcomes, "payment", "what load pays", "+9.7%", "+2%"),
        *_rises(outcomes, "cost", "the cost of generation", "+1.5%", "+0.5%"),
        *_largest_unit(outcomes),
        *_owners(outcomes),
    ]


def _finding(claim: str, paper: str, measured: str, holds: bool, reason: str) -> Finding:
    return Finding(claim, paper, measured, holds, "" if holds else reason)


def _rises(outcomes: Outcomes, measure: str, what: str, free: str, capped: str) -> list[Finding]:
    without, under = outcomes.rise(_FREE, measure), outcomes.rise(_CAPPED, measure)
    rise, left, cut = map(Estimate.of, (without, under, without - under))
    return [
        _finding(f"Learning sellers raise {what}", free, f"{rise:+.2f}%", rise.low > 0, _WIDE),
        _finding(
            f"Mitigation lowers {what}",
            f"from {free} to {capped}",
            f"to {left:+.2f}%, by {cut:.2f} points",
            cut.low > 0,
            f"{_WIDE} {_CAP_IS_HIGH}" if cut.high > 0 else _CAP_IS_HIGH,
        ),
        _finding(
            f"Mitigation removes over half of the rise in {what}",
            f"from {free} to {capped}",
            f"from {rise.mean:+.2f}% to {left.mean:+.2f}%",
            Estimate.of(without / 2 - under).low > 0,
            _CAP_IS_HIGH,
        ),
    ]


def _largest_unit(outcomes: Outcomes) -> list[Finding]:
    free, capped = (Estimate.of(outcomes.rise(s, "largest")) for s in (_FREE, _CAPPED))
    return [
        _finding(
            "Unmitigated, the largest unit gains", "+47.9%", f"{free:+.1f}%", free.low > 0, _WIDE
        ),
        _finding(
            f"Mitigated, it gains nothing (under {_NO_GAIN}%)",
            "none",
            f"{capped:+.1f}%",
            capped.high < _NO_GAIN,
            "It is paid the price that the other sellers' markups set, whatever its own offer.",
        ),
    ]


def _owners(outcomes: Outcomes) -> list[Finding]:
    seats, owned = np.array(outcomes.setting.owners) - 1, Scenario(UNMITIGATED, owners=True)
    company, owner = (outcomes.late_markups(s)[:, seats].mean(axis=1) for s in (_FREE, owned))
    payment, profit = (
        [
            Estimate.of(outcomes.rise(Scenario(s.conduct, owners=True), measure, over=s))
            for s in (_FREE, _CAPPED)
        ]
        for measure in ("payment", "others")
    )
    return [
        _finding(
            "An owner that is a net buyer learns a lower markup than a company does",
            "much lower",
            f"{Estimate.of(owner):.1f}% against {Estimate.of(company):.1f}%",
            Estimate.of(company - owner).low > 0,
            _SLOW_LEARNING,
        ),
        _finding(
            f"It learns to offer near cost (a markup under {_NEAR_COST}%)",
            "near 0%",
            f"{Estimate.of(owner):.1f}%",
            Estimate.of(owner).high < _NEAR_COST,
            _SLOW_LEARNING,
        ),
        _finding(
            "Such owners lower what load pays",
            "lower in both scenarios",
            f"{payment[0]:+.2f}% unmitigated, {payment[1]:+.2f}% mitigated",
            all(change.high < 0 for change in payment),
            _SLOW_LEARNING,
        ),
        _finding(
            "They lower the other sellers' profit",
            "−1.1% unmitigated, −1.5% mitigated",
            f"{profit[0]:+.2f}% unmitigated, {profit[1]:+.2f}% mitigated",
            all(change.high < 0 for change in profit),
            _SLOW_LEARNING,
        ),
    ]
