"""From a session's events to what each seat earned. A deal counts when it is recorded."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from market.auction import CENTS_PER_DOLLAR, KW_PER_MW
from market.dutch.engine import Week
from market.dutch.events import Event, Kind
from market.dutch.terms import Terms

RESULT_COLUMNS = {
    "earnings": "The sum of payments, worth, charges, forfeits and penalty, $",
    "traded": "MWh recorded in this session",
    "price": "The mean price of those deals, $ a MWh; none without a deal",
    "undone": "MWh of recorded deals that an outage took away",
    "untraded": "MWh of the delivery day that are still unsold, or still needed",
    "payments": "Received for power, or minus what was paid for it, $",
    "worth": "A buyer's value of the power, or minus a seller's cost of it, $",
    "charges": "Minus the transmission charges, which the bidder bears, $",
    "deposits": "Lodged with bids, and returned unless forfeited, $",
    "forfeits": "Received from bidders who defected, or minus what was forfeited, $",
    "penalty": "Minus what a faulted offer would have earned, $",
}
TOTAL_COLUMNS = {
    "price": "The mean price of the session's deals, $ a MWh",
    "traded": "MWh recorded in the session",
    "committed": "Percent of the delivery day's load that is under contract",
    "bids": "Bids placed",
    "rejected": "Deals that the lines could not carry",
    "forfeits": "Deposits forfeited, $",
    "charges": "Transmission charges, $",
    "undone": "MWh that outages took away",
    "day": "The delivery day",
    "hours_left": "Hours before that day",
}

#: kW × cents a MWh, for one hour.
UNITS_PER_DOLLAR = KW_PER_MW * CENTS_PER_DOLLAR


@dataclass(slots=True)
class _Account:
    """In kW, and in kW × cents, so that sums are exact."""

    traded: int = 0
    turnover: int = 0
    undone: int = 0
    payments: int = 0
    charges: int = 0
    deposits: int = 0
    forfeits: int = 0
    #: The part of its earnings that came from this session's offer, and not from outages.
    by_offer: int = 0


def settle(
    terms: Terms, week: Week, events: Sequence[Event], faulted: Sequence[bool]
) -> tuple[list[float], list[list[float]]]:
    """The totals, without the time, and a row of results for each seat."""
    accounts = [_Account() for _ in faulted]
    for event in events:
        if event.kind is Kind.BID:
            accounts[event.bidder].deposits += event.kw * event.step
        elif event.kind is Kind.DEFECTED:
            for seat, sign in ((event.auctioneer, 1), (event.bidder, -1)):
                accounts[seat].forfeits += sign * event.kw * event.step
                accounts[seat].by_offer += sign * event.kw * event.step
        elif event.kind is Kind.RECORDED or event.kind is Kind.UNDONE:
            _enter(terms, accounts[event.auctioneer], event.auctioneer, event, 0)
            _enter(terms, accounts[event.bidder], event.bidder, event, event.charge)
    untraded = [sum(hours) for hours in zip(*(book.open for book in week.books), strict=True)]
    results = [
        _row(account, terms.signs[seat] * terms.worth[seat], untraded[seat], faulted[seat])
        for seat, account in enumerate(accounts)
    ]

    sellers = terms.rules.sellers
    traded = sum(account.traded for account in accounts[:sellers])
    load = int(week.kw[sellers:].sum())
    kinds = Counter(event.kind for event in events)
    totals = [
        _mean_price(sum(account.turnover for account in accounts[:sellers]), traded),
        traded / KW_PER_MW,
        100 * (1 - sum(untraded[sellers:]) / load) if load else 100,
        kinds[Kind.BID],
        kinds[Kind.REJECTED],
        sum(max(account.forfeits, 0) for account in accounts) / UNITS_PER_DOLLAR,
        -sum(account.charges for account in accounts) / UNITS_PER_DOLLAR,
        sum(account.undone for account in accounts[:sellers]) / KW_PER_MW,
    ]
    return totals, results


def _enter(terms: Terms, account: _Account, seat: int, event: Event, charge: int) -> None:
    sign, kw = terms.signs[seat], event.kw
    if event.kind is Kind.RECORDED:
        account.traded += kw
        account.turnover += kw * event.price
        account.by_offer += kw * (sign * (terms.worth[seat] - event.price) - charge)
    else:
        account.undone += kw
        kw = -kw
    account.payments -= sign * kw * event.price
    account.charges -= kw * charge


def _row(account: _Account, unit_worth: int, untraded: int, faulted: bool) -> list[float]:
    worth = unit_worth * (account.traded - account.undone)
    penalty = -max(account.by_offer, 0) if faulted else 0
    money = account.payments, worth, account.charges, account.deposits, account.forfeits, penalty
    return [
        (sum(money) - account.deposits) / UNITS_PER_DOLLAR,
        account.traded / KW_PER_MW,
        _mean_price(account.turnover, account.traded),
        account.undone / KW_PER_MW,
        untraded / KW_PER_MW,
        *(amount / UNITS_PER_DOLLAR for amount in money),
    ]


def _mean_price(turnover: int, kw: int) -> float:
    return turnover / kw / CENTS_PER_DOLLAR if kw else math.nan
