"""What holds whatever is offered, worked out from the events without the engine's own books."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.dutch.events import Kind
from tests.market.dutch.helpers import Floor

HOURS = (3, 10, 17)
#: Zones in a row, so a deal crosses each line between its two zones.
ZONES = "ABC"

seeds = st.integers(0, 2**32)


def random_floor(rng):
    def side():
        return [
            {
                "mw": float(rng.integers(20, 120)),
                "zone": str(rng.choice(list(ZONES))),
                "auctions": bool(at % 2),
                "interval": int(rng.choice([12, 24])),
                "minimum": float(rng.choice([0.001, 5, 15])),
            }
            for at in range(rng.integers(2, 7))
        ]

    lines = [
        {"name": a + b, "start": a, "end": b, "mw": float(rng.integers(5, 90)), "charge": 1.25}
        for a, b in ("AB", "BC")
    ]
    outage = {"line": "AB", "hours_before": int(rng.integers(110, 169)), "mw": rng.uniform(0, 30)}
    rule = str(rng.choice(["pro-rata", "largest-first"]))
    return Floor(side(), side(), lines=lines, outages=[outage], collisions=rule, load_spread=20)


def random_offers(rng, market):
    def hourly(low, high):
        return [rng.uniform(low, high) if hour in HOURS else None for hour in range(24)]

    return [
        market.decode_offer(seat, market.encode_offer(seat, offer))
        for seat, role in enumerate(market.roles)
        for offer in [
            {
                "reserve": hourly(25, 42) if role == "seller" else hourly(38, 55),
                "price": hourly(35, 45),
                "step": rng.uniform(0, 4),
                "mw": hourly(0, 90) if rng.random() < 0.6 else None,
                "minimum": rng.uniform(0, 20) if rng.random() < 0.3 else None,
                "overbook": float(rng.choice([0, 50, 200])),
            }
        ]
    ]


def sessions(seed):
    rng = np.random.default_rng(seed)
    floor = random_floor(rng)
    for _ in range(5):
        offers = random_offers(rng, floor.market)
        yield floor.hold(*offers), offers


def at_hour(offer, key, hour):
    value = offer.get(key)
    return value[hour] if isinstance(value, list) else value


def arcs(floor, event):
    seller, buyer = sorted((event.auctioneer, event.bidder))
    start, end = (ZONES.index(floor.market.terms.zones[seat]) for seat in (seller, buyer))
    return [(line, start < end) for line in range(min(start, end), max(start, end))]


def changes(floor):
    """Each recorded or undone deal, with the kW that it adds."""
    signs = {Kind.RECORDED: 1, Kind.UNDONE: -1}
    return [(event, signs[event.kind] * event.kw) for event in floor.events if event.kind in signs]


def for_any_market(test):
    return settings(derandomize=True, deadline=None, max_examples=25)(given(seeds)(test))


def test_the_random_markets_reach_every_kind_of_event():
    kinds = {
        event.kind for seed in range(6) for floor, _ in sessions(seed) for event in floor.events
    }
    assert kinds == set(Kind)


@for_any_market
def test_money_and_energy_balance(seed):
    for floor, _ in sessions(seed):
        results = {name: np.array(values) for name, values in floor.results.items()}
        sells = np.array(floor.market.roles) == "seller"
        held = results["traded"] - results["undone"]
        assert held[sells].sum() == pytest.approx(held[~sells].sum(), abs=1e-6)
        assert held[sells].sum() == pytest.approx(sum(kw for _, kw in changes(floor)) / 1000)
        assert results["payments"].sum() == pytest.approx(0, abs=1e-6)
        assert results["forfeits"].sum() == pytest.approx(0, abs=1e-6)
        assert (results["forfeits"] >= -results["deposits"]).all()
        charges = sum(kw / 1000 * 1.25 * len(arcs(floor, event)) for event, kw in changes(floor))
        assert floor.totals["charges"] == pytest.approx(charges, abs=1e-6)
        # The usual seller's cost is $27, and the usual buyer's value $90.
        surplus = (90 - 27) * held[sells].sum() - charges
        assert results["earnings"].sum() == pytest.approx(surplus, abs=1e-6)


@for_any_market
def test_no_one_trades_past_a_limit_below_a_minimum_or_beyond_a_reserve(seed):
    held = Counter()
    for floor, offers in sessions(seed):
        market, this_session = floor.market, Counter()
        for event, kw in changes(floor):
            for seat in (event.auctioneer, event.bidder):
                held[seat, event.hour] += kw
                assert 0 <= held[seat, event.hour] <= floor.week.kw[seat, event.hour]
                if event.kind is Kind.UNDONE:
                    continue
                offer, sign = offers[seat], 1 if market.roles[seat] == "buyer" else -1
                this_session[seat, event.hour] += kw
                most = at_hour(offer, "mw", event.hour)
                assert most is None or this_session[seat, event.hour] <= round(most * 1000)
                least = max(market.briefing(seat)["minimum"], offer.get("minimum", 0))
                assert kw >= round(least * 1000)
                charge = 125 * len(arcs(floor, event)) * (seat == event.bidder)
                reserve = round(at_hour(offer, "reserve", event.hour) * 100)
                assert sign * event.price + charge <= sign * reserve
        for book in floor.week.books:
            for deal in book.deals:
                minimums = market.terms.minimums
                assert deal.kw >= max(minimums[deal.auctioneer], minimums[deal.bidder])


@for_any_market
def test_no_recorded_deal_overloads_a_line(seed):
    flows, lowered = Counter(), {}
    for floor, _ in sessions(seed):
        rules = floor.market.rules

        def check(rules=rules):
            for (hour, line, _), kw in flows.items():
                assert kw <= min(rules.lines[line].mw * 1000, lowered.get(line, np.inf)), hour

        for event, kw in changes(floor):
            flows.update({(event.hour, *arc): kw for arc in arcs(floor, event)})
            if kw > 0:
                check()
        if any(event.kind is Kind.OUTAGE for event in floor.events):
            lowered[0] = round(rules.outages[0].mw * 1000)
        check()


@for_any_market
def test_a_reserve_price_never_reaches_another_seat(seed):
    """Move each reserve as far as it can go without changing its owner's choices: nothing shows."""
    twin = random_floor(np.random.default_rng(seed))
    for floor, offers in sessions(seed):
        moved = [tightened(floor, seat, offer) for seat, offer in enumerate(offers)]
        assert moved != offers
        twin.hold(*moved)
        assert twin.events == floor.events
        np.testing.assert_equal((twin.results, twin.totals), (floor.results, floor.totals))
        for seat in range(floor.market.seats):
            np.testing.assert_equal(twin.seen(seat), floor.seen(seat))


def tightened(floor, seat, offer):
    """The offer with each reserve at the worst price that the seat was seen to accept."""
    sign, reserve = floor.market.terms.signs[seat], list(offer["reserve"])
    for hour in HOURS:
        accepted = [
            sign * event.price + event.charge
            for event in floor.events
            if event.hour == hour
            and (event.kind, seat) in ((Kind.POSTED, event.auctioneer), (Kind.BID, event.bidder))
        ]
        reserve[hour] = sign * max(accepted) / 100 if accepted else None
    return offer | {"reserve": reserve}


def test_a_briefing_says_nothing_of_how_others_price():
    plain = Floor([{"mw": 50}, {"mw": 60}], [{"mw": 40}, {"mw": 30}]).market
    secret = {"cost": 33.33, "speculation": 77, "rate_of_return": 41, "desperation_end": 0.3}
    other = Floor(
        [{"mw": 50}, {"mw": 60, **secret}],
        [{"mw": 40}, {"mw": 30, "value": 71.17, "desperation": "greedy"}],
        highest_bid=123,
    ).market
    for seat in (0, 2):
        assert other.briefing(seat) == plain.briefing(seat)
        assert other.default_offer(seat) == plain.default_offer(seat)
