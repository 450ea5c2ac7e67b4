"""The paper's claims beside what was measured. It prints no figures, so each states its test."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from experiments.studies.dutch.days import (
    BASE,
    OTHER_COLLISIONS,
    OUTAGE,
    OVERBOOKING,
    SWAPPED,
    TYPES,
    Day,
)
from experiments.studies.report import Estimate, Finding, Table

#: Demand counts as met from this percentage up. What is below the smallest deal cannot be bought.
MET = 99

Days = Mapping[str, Sequence[Day]]
Values = list[float | None]


def judge(days: Days, collisions: str) -> list[Finding]:
    """A claim is left out if the set-up cannot test it."""
    findings = [
        _demand_is_met(days[BASE], "Demand is met with no auctioneer", "The lights never go out"),
        _desperation_costs(days[BASE]),
        _waiting_risks(days[BASE]),
        _demand_is_met(
            days[SWAPPED],
            "It is met as well when the other side runs the auctions",
            "Designed, but not demonstrated",
        ),
        _pro_rata_is_fairer(days, collisions),
        _overbooking_helps(days),
    ]
    if OUTAGE in days:
        undone = Estimate.of([day["undone"] for day in days[OUTAGE]])
        claim, paper = "The market makes good a line outage by itself", "Hoped for, and left open"
        findings.append(_demand_is_met(days[OUTAGE], claim, paper, f"{undone:,.0f} MWh undone; "))
    return [finding for finding in findings if finding]


def tables(days: Days) -> list[Table]:
    of_buyers = ("met", "price", "of_historic")
    of_market = ("bids", "shut_out", "rejected", "undone", "forfeits")
    buyers_header = ["demand_met_%", "price_$/MWh", "%_of_historic"]
    market_header = ["bids", "colliding_bids_shut_out_%", "rejected", "undone_MWh", "forfeits_$"]

    def row(some: Sequence[Day]) -> Values:
        whole = [_mean(day[key] for day in some) for key in of_market]
        return [*(_mean(_of(some, "all", key)) for key in of_buyers), *whole]

    by_type = [
        [name, *(_mean(_of(days[BASE], name, key)) for key in of_buyers)]
        for name in _types_in(days[BASE])
    ]
    by_seed = [
        [name, seed, *row([day])] for name, some in days.items() for seed, day in enumerate(some, 1)
    ]
    by_treatment = [[name, *row(some)] for name, some in days.items()]
    header = [*buyers_header, *market_header]
    return [
        Table("buyers", "What each type of buyer pays", ["type", *buyers_header], by_type),
        Table("treatments", "The treatments", ["treatment", *header], by_treatment),
        Table("days", "Every day played", ["treatment", "seed", *header], by_seed),
    ]


def _demand_is_met(days: Sequence[Day], claim: str, paper: str, lead: str = "") -> Finding | None:
    if (met := _estimate(_of(days, "all", "met"))) is None:
        return None
    reason = "Capacity within the buyers' limits ran out, was withdrawn, or lay behind a full line."
    measured = f"{lead}{met:.2f}% of the load is bought (the test is {MET}%)"
    return Finding(claim, paper, measured, met.low >= MET, "" if met.low >= MET else reason)


def _desperation_costs(days: Sequence[Day]) -> Finding | None:
    paid = {name: _of(days, name, "of_historic") for name in _types_in(days)}
    means = {name: mean for name, values in paid.items() if (mean := _estimate(values))}
    if len(means) < 2:
        return None
    holds = all(_exceeds(paid[eager], paid[patient]) for eager, patient in pairwise(means))
    return Finding(
        "The more desperate a buyer, the more it pays",
        "Waiting can bring a better deal",
        ", ".join(f"{name} {mean:.1f}%" for name, mean in means.items()) + " of the historic price",
        holds,
        "" if holds else "The cheap lots may go early, or the types differ in zone and load too.",
    )


def _waiting_risks(days: Sequence[Day]) -> Finding | None:
    met = {name: _of(days, name, "met") for name in _types_in(days)}
    means = {name: mean for name, values in met.items() if (mean := _estimate(values))}
    if len(means) < 2:
        return None
    eager, *_, patient = means
    holds = _exceeds(met[eager], met[patient])
    return Finding(
        "A buyer that waits risks going short",
        "Waiting can lose the deal",
        ", ".join(f"{name} {mean:.2f}%" for name, mean in means.items()) + " of load bought",
        holds,
        "" if holds else "Enough capacity is still posted when the patient raise their limits.",
    )


def _pro_rata_is_fairer(days: Days, collisions: str) -> Finding | None:
    shut_out = [[day["shut_out"] for day in days[name]] for name in (BASE, OTHER_COLLISIONS)]
    shared, ranked = shut_out if collisions == "pro-rata" else shut_out[::-1]
    if not (_estimate(shared) and _estimate(ranked)):
        return None
    holds = _exceeds(ranked, shared)
    return Finding(
        "Sharing pro rata shuts out fewer bidders than serving the largest first",
        "Proposed as the equitable rule",
        f"{_estimate(shared):.1f}% of colliding bids get nothing, against {_estimate(ranked):.1f}%",
        holds,
        "" if holds else "Collisions are too few or too slight for the rules to differ.",
    )


def _overbooking_helps(days: Days) -> Finding | None:
    plain, overbooked = (_of(days[name], "all", "met") for name in (BASE, OVERBOOKING))
    if not _estimate(plain):
        return None
    forfeits = Estimate.of([day["forfeits"] for day in days[OVERBOOKING]])
    holds = _exceeds(overbooked, plain)
    return Finding(
        "Overbooking secures more of the load",
        "Suggested, at the cost of deposits",
        f"{_estimate(overbooked):.2f}% against {_estimate(plain):.2f}%, "
        f"for ${forfeits:,.0f} of forfeits",
        holds,
        "" if holds else "A bidder that is cut can bid again in a later session, at no cost.",
    )


def _types_in(days: Sequence[Day]) -> list[str]:
    return [name for name in TYPES if any(name in day["buyers"] for day in days)]


def _of(days: Sequence[Day], buyers: str, key: str) -> Values:
    return [day["buyers"].get(buyers, {}).get(key) for day in days]


def _estimate(values: Iterable[float | None]) -> Estimate | None:
    known = [value for value in values if value is not None]
    return Estimate.of(known) if known else None


def _mean(values: Iterable[float | None]) -> float | None:
    return estimate.mean if (estimate := _estimate(values)) else None


def _exceeds(these: Values, those: Values) -> bool:
    """Whether the interval of the difference, seed by seed, lies above zero."""
    pairs = zip(these, those, strict=True)
    gap = _estimate(a - b for a, b in pairs if a is not None and b is not None)
    return gap is not None and gap.low > 0
