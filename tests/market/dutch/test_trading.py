import math

import pytest

from market.dutch.events import Kind
from tests.market.dutch.helpers import OUT, Floor, auction, bid, buyer, seller

TIE = {"name": "Tie", "start": "West", "end": "East", "mw": 60, "charge": 2}


def test_a_sellers_price_falls_by_its_step_until_a_bidder_takes_it():
    floor, offers = Floor([seller()], [buyer(60, value=90)]), (auction(50, 30, step=4), bid(43))
    assert [floor.hold(*offers).posted for _ in range(3)] == [[50], [46], [42]]
    assert floor.deals == [(0, 1, 60)]
    assert floor.results["earnings"] == [60 * (42 - 20), 60 * (90 - 42)]
    assert (floor.seen(1)["best_10"], floor.seen(1)["posted_10"]) == (38, 40)


def test_a_buyers_price_rises_and_includes_transmission():
    sides = [seller(zone="West")], [buyer(50, zone="East")]
    floor, offers = Floor(*sides, auctioneers="buyers", lines=[TIE]), (bid(31), auction(30, 40, 2))
    assert [floor.hold(*offers).deals for _ in range(3)] == [[], [], [(1, 0, 50)]]
    assert floor.results["payments"] == [50 * 34, -50 * 34]
    assert floor.results["charges"] == [-100, 0]


def test_a_running_auction_keeps_its_announced_price_whatever_its_owner_now_asks():
    floor = Floor([seller()], [buyer()]).hold(auction(50, 30, step=4), bid(None))
    assert floor.hold(auction(99, 30), bid(None)).posted == [46]


def test_an_auction_closes_at_its_reserve_and_may_open_again():
    floor, offers = Floor([seller()], [buyer()]), (auction(50, 45, step=4), bid(43))
    assert [floor.hold(*offers).posted for _ in range(3)] == [[50], [46], []]
    assert floor.of(Kind.WITHDRAWN) == [(0, -1, 0)]
    assert math.isnan(floor.seen(1)["best_10"])
    assert floor.hold(*offers).posted == [50]


def test_each_auctioneer_posts_at_its_own_interval():
    floor = Floor([seller(interval=12), seller(interval=8)], [buyer()])
    offers = auction(50, 0), auction(70, 0), bid(None)
    assert floor.market.terms.timetable[:5] == (168, 160, 156, 152, 144)
    posted = [sorted(floor.hold(*offers).posted) for _ in range(5)]
    assert posted == [[50, 70], [69], [49], [68], [48, 67]]


def test_a_bidder_takes_the_best_delivered_price_then_the_largest_lot():
    suppliers = [seller(30, zone="East"), seller(50, zone="East"), seller(zone="West")]
    floor = Floor(suppliers, [buyer(60, zone="East")], lines=[TIE])
    floor.hold(auction(40, 0), auction(40, 0), auction(39, 0), bid(50))
    assert floor.deals == [(0, 3, 10), (1, 3, 50)]


def test_a_better_bid_gives_way_so_that_the_last_reaches_its_minimum():
    floor = Floor([seller(50), seller(50, minimum=10)], [buyer(53)])
    assert floor.hold(auction(30, 0), auction(40, 0), bid(50)).deals == [(0, 2, 43), (1, 2, 10)]


@pytest.mark.parametrize(
    ("rule", "deals"),
    [("pro-rata", [(0, 1, 60), (0, 2, 40)]), ("largest-first", [(0, 1, 90), (0, 2, 10)])],
)
def test_the_rules_choose_how_a_collision_ends(rule, deals):
    floor = Floor([seller()], [buyer(90), buyer(60)], collisions=rule)
    assert floor.hold(auction(40, 0), bid(40), bid(40)).deals == deals


def test_a_defector_forfeits_the_step_and_its_share_goes_to_the_others():
    # Seat 3 cannot take seat 0's lot, which is below its minimum.
    floor = Floor(
        [seller(40), seller(60)], [buyer(40), buyer(60, minimum=41)], collisions="largest-first"
    )
    floor.hold(auction(30, 0), auction(35, 0, step=3), bid(50, overbook=100), bid(50))
    assert floor.of(Kind.DEFECTED) == []
    assert floor.results["deposits"][2] == 40 * 1 + 40 * 3
    assert floor.results["forfeits"] == [0, 0, 0, 0], "a bidder that is excluded pays nothing"

    floor = Floor(
        [seller(40, zone="West"), seller(60, zone="East")],
        [buyer(40, zone="West"), buyer(60, zone="East")],
        lines=[TIE],
    )
    floor.hold(auction(35, 0), auction(35, 0, step=3), bid(50, overbook=100), bid(35))
    assert floor.of(Kind.AWARDED) == [(0, 2, 40), (1, 2, 24), (1, 3, 36)]
    assert floor.of(Kind.DEFECTED) == [(1, 2, 24)]
    assert floor.deals == [(0, 2, 40), (1, 3, 60)]
    assert floor.results["forfeits"] == [0, 72, -72, 0]


def test_forfeited_power_goes_to_a_bidder_that_was_excluded():
    sides = (
        [seller(50, zone="West"), seller(50, zone="East")],
        [buyer(50, zone="West"), buyer(30, zone="East")],
    )
    floor = Floor(*sides, lines=[TIE], collisions="largest-first")
    floor.hold(auction(35, 0), auction(35, 0), bid(50, overbook=100), bid(35))
    assert floor.of(Kind.EXCLUDED) == [(1, 3, 30)]
    assert floor.deals == [(0, 2, 50), (1, 3, 30)]


def test_an_auctioneer_cuts_its_smaller_deal_to_the_line_and_offers_the_rest_nearby():
    customers = [buyer(50, zone="East"), buyer(40, zone="East"), buyer(30, zone="West")]
    floor = Floor([seller(90, zone="West")], customers, lines=[TIE], collisions="largest-first")
    floor.hold(auction(30, 0), bid(50), bid(50), bid(50))
    assert floor.of(Kind.PENDING) == floor.deals == [(0, 1, 50), (0, 2, 10), (0, 3, 30)]


def test_of_two_pending_deals_that_overload_a_line_the_later_is_rejected():
    suppliers = [seller(55, zone="West", minimum=50), seller(40, zone="West")]
    customers = [buyer(55, zone="East"), buyer(40, zone="East", minimum=10)]
    winners = set()
    for seed in range(8):
        floor = Floor(suppliers, customers, seed, lines=[TIE])
        floor.hold(auction(30, 0), auction(31, 0), bid(50), bid(50))
        assert floor.of(Kind.PENDING) == [(0, 2, 55), (1, 3, 40)]
        assert sorted(floor.deals + floor.of(Kind.REJECTED)) == floor.of(Kind.PENDING)
        winners |= set(floor.deals)
        assert len(floor.deals) == 1
    assert len(winners) == 2, "no seat always arrives first"


def test_a_route_through_two_lines_pays_both_and_fits_the_narrower():
    lines = [TIE, {"name": "Spur", "start": "Far", "end": "East", "mw": 25, "charge": 1}]
    lines.append({"name": "Dear", "start": "West", "end": "Far", "mw": 500, "charge": 9})
    floor = Floor([seller(zone="West")], [buyer(zone="Far")], lines=lines)
    assert floor.hold(auction(30, 0, step=0), bid(32.99)).deals == []
    assert floor.hold(auction(30, 0), bid(33)).deals == [(0, 1, 25)]
    assert floor.results["charges"] == [0, -75]


def test_an_outage_undoes_the_latest_deal_first_and_the_buyer_can_buy_elsewhere():
    suppliers = [seller(zone="West"), seller(zone="East")]
    outage = {"line": "Tie", "hours_before": 130, "mw": 20}
    floor = Floor(
        suppliers, [buyer(30, zone="East"), buyer(30, zone="East")], lines=[TIE], outages=[outage]
    )
    floor.hold(auction(30, 0, step=0), OUT, bid(50), bid(None))
    floor.hold(auction(30, 0), OUT, bid(50), bid(50))
    assert floor.of(Kind.UNDONE) == [(0, 2, 10), (0, 3, 30)]
    assert floor.of(Kind.REJECTED) == [(0, 3, 30)]
    assert floor.results["earnings"] == [-10 * 10, 0, -10 * (90 - 32), 0]
    floor.hold(auction(30, 0), auction(45, 0), bid(50), bid(50))
    assert floor.deals == [(1, 2, 10), (1, 3, 30)]


def test_a_sure_chance_of_outage_strikes_each_line_once_a_day():
    floor = Floor([seller()], [buyer()], lines=[TIE], outage_chance=1)
    struck = [len(floor.hold(OUT, OUT).of(Kind.OUTAGE)) for _ in range(14)]
    assert sum(struck[:7]) == sum(struck[7:]) == 1


def test_a_fault_earns_nothing_and_leaves_the_other_party_whole():
    floor = Floor([seller()], [buyer(60)]).hold(auction(40, 0), bid(40), faulted=[0])
    assert floor.results["earnings"] == [0, 60 * 50]
    assert floor.results["penalty"] == [-60 * 20, 0]


def test_a_new_delivery_day_starts_with_an_empty_board():
    floor = Floor([seller()], [buyer(60)])
    for _ in range(7):
        floor.hold(auction(40, 0), bid(40))
    seen = floor.seen(1)
    assert (seen["day"], seen["hours_left"], seen["open_10"], seen["posted_10"]) == (2, 168, 60, 0)
