"""The study's treatments, and what is measured of one delivery day."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from market.auction import KW_PER_MW
from market.dutch.accounts import UNITS_PER_DOLLAR
from market.dutch.curves import BUYER_DESPERATION
from market.dutch.demonstration import Session, play_day
from market.dutch.events import Event, Kind
from market.dutch.rules import DutchRules
from market.dutch.snapshots import standing_deals
from market.dutch.terms import Terms

BASE = "As set up"
OTHER_COLLISIONS = "The other collision rule"
SWAPPED = "Auctioneers and bidders swapped"
OVERBOOKING = "Bidders overbook by half"
OUTAGE = "A line fails two days ahead"

TYPES = tuple(BUYER_DESPERATION)

#: One day's measures, as JSON data. A share of nothing is None.
Day = dict[str, Any]


def treatments(rules: DutchRules) -> dict[str, DutchRules]:
    """The set-up, and variants that each change one thing."""
    traders = [trader.model_dump() for trader in rules.traders]

    def variant(traders: Sequence[dict[str, Any]] = traders, **keys: Any) -> DutchRules:
        sides = {"suppliers": traders[: rules.sellers], "customers": traders[rules.sellers :]}
        return DutchRules.parse(rules.as_data() | sides | keys)

    other = "pro-rata" if rules.collisions == "largest-first" else "largest-first"
    variants = {
        BASE: variant(),
        OTHER_COLLISIONS: variant(collisions=other),
        SWAPPED: variant([trader | {"auctions": not trader["auctions"]} for trader in traders]),
        OVERBOOKING: variant([trader | {"overbook": 50} for trader in traders]),
    }
    if rules.grid:
        outage = {"line": rules.grid[0].name, "hours_before": 48}
        variants[OUTAGE] = variant(outages=[*(rules.outages or ())[:99], outage])
    return variants


def rotated(rules: DutchRules, turns: int) -> DutchRules:
    """Each buyer takes a later desperation type, so that no type keeps a better zone or load."""
    data = rules.as_data()
    for customer in data["customers"]:
        customer["desperation"] = TYPES[(TYPES.index(customer["desperation"]) + turns) % len(TYPES)]
    return DutchRules.parse(data)


def measure_day(rules: DutchRules, seed: int, heartbeat: Callable[[], None] | None = None) -> Day:
    terms = Terms(rules)
    count: Counter[Kind] = Counter()
    undone = forfeits = collided = 0
    types = np.array([getattr(trader, "desperation", "") for trader in terms.traders])
    groups = {"all": types != ""} | {name: types == name for name in TYPES if name in types}
    progress: dict[str, list[float | None]] = {name: [] for name in groups}
    _, *sessions = play_day(terms, seed)
    for _, events, week in sessions:
        count.update(event.kind for event in events)
        undone += sum(event.kw for event in events if event.kind is Kind.UNDONE)
        forfeits += sum(event.kw * event.step for event in events if event.kind is Kind.DEFECTED)
        collided += _bids_in_collisions(events)
        load, unmet = week.kw.sum(axis=1), np.sum([book.open for book in week.books], axis=0)
        for name, seats in groups.items():
            progress[name].append(_percent((load - unmet)[seats].sum(), load[seats].sum()))
    bought, paid, usual = _purchases(terms, sessions[-1])
    return {
        "bids": count[Kind.BID],
        "shut_out": _percent(count[Kind.EXCLUDED], collided),
        "rejected": count[Kind.REJECTED],
        "undone": undone / KW_PER_MW,
        "forfeits": forfeits / UNITS_PER_DOLLAR,
        "buyers": {
            name: {
                "met": progress[name][-1],
                "price": _ratio(paid[seats].sum(), bought[seats].sum()),
                "of_historic": _percent(paid[seats].sum(), usual[seats].sum()),
                "progress": progress[name],
            }
            for name, seats in groups.items()
        },
    }


def _purchases(terms: Terms, last: Session) -> list[Any]:
    """By seat: MWh bought, $ paid with transmission, and $ at historic prices."""
    _, hours, auctioneers, bidders, kw, price, _, charge = standing_deals(last.week).T
    buyer_bid = bidders >= terms.rules.sellers
    buyers, mwh = np.where(buyer_bid, bidders, auctioneers), kw / KW_PER_MW
    paid = kw * (price + charge * buyer_bid) / UNITS_PER_DOLLAR
    usual = mwh * np.array(terms.rules.historic_prices)[hours]
    return [np.bincount(buyers, amounts, len(terms.traders)) for amounts in (mwh, paid, usual)]


def _bids_in_collisions(events: Sequence[Event]) -> int:
    lots = {(e.hour, e.auctioneer): e.kw for e in events if e.kind is Kind.POSTED}
    bids = [((e.hour, e.auctioneer), e.kw) for e in events if e.kind is Kind.BID]
    for auction, kw in bids:
        lots[auction] -= kw
    return sum(lots[auction] < 0 for auction, _ in bids)


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


def _percent(part: float, whole: float) -> float | None:
    return _ratio(100 * part, whole)
