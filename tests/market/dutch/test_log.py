import csv
import io

import pytest

from market.dutch import messages
from market.dutch.demonstration import Session
from market.dutch.log import write_log
from market.dutch.snapshots import Snapshot, take_snapshots
from tests.market.dutch.helpers import Floor, auction, bid, buyer, seller

NINE = ["#offer", "#bid", "#comm", "%comm", "high$", "avg$", "low$", "ror", "perf"]
TIE = {"name": "Tie", "start": "West", "end": "East", "mw": 60, "charge": 2}


def traded(name="SA1", **keys):
    """Two sessions: 30 MW at $50, then 10 MW and 20 MW at $45."""
    suppliers = [seller(name=name, fuel="coal", zone="West")]
    customers = [buyer(40, zone="West"), buyer(20, zone="East", desperation="greedy")]
    floor = Floor(suppliers, customers, lines=[TIE], **keys)
    sessions = []
    for hours_left, bids in ((168, (bid(50, mw=30), bid(50))), (144, (bid(50), bid(50)))):
        floor.hold(auction(50, 0, step=5), *bids)
        sessions.append(Session(hours_left, floor.events, floor.week))
    return floor.market.terms, list(take_snapshots(floor.market.terms, sessions))


@pytest.fixture(scope="module")
def rows():
    return list(csv.reader(io.StringIO(write_log(*traded()).decode("ascii"))))


def test_the_log_opens_with_eight_lines_an_agent(rows):
    assert [",".join(row) for row in rows[:9] + rows[17:25]] == [
        "Agent Information",
        "Agent Name,SA1",
        "Customer Type,N/A",
        "Desperation Type,N/A",
        "Generation Type,Combined Cycle-Coal",
        "Desperation,0.00 <----> 1.00",
        "Speculation Factor,10.00",
        "Rate of Return,10.00",
        "Capital Recovery,0.00",
        "Agent Name,BB2",
        "Customer Type,Industrial",
        "Desperation Type,Greedy",
        "Generation Type,N/A",
        "Desperation,N/A",
        "Speculation Factor,N/A",
        "Rate of Return,N/A",
        "Capital Recovery,N/A",
    ]


def test_a_session_block_holds_that_session_alone(rows):
    assert len(rows) == 25 + 2 * (28 + 27)
    block = rows[80:108]
    assert block[:4] == [
        ["Session Information"],
        ["1999-07-09 00:00", "1999-07-15 00:00"],
        ["Agent", *["SA1"] * 9, *["BB1"] * 9, *["BB2"] * 9],
        ["hour", *NINE * 3],
    ]
    assert [(row[0], len(row)) for row in block[4:]] == [(str(hour), 28) for hour in range(24)]
    assert ",".join(block[14]) == (
        "10,1,2,2,30.00,45.00,45.00,45.00,125.00,N/A"
        ",0,1,1,25.00,45.00,45.00,45.00,N/A,95.74"
        ",0,1,1,100.00,47.00,47.00,47.00,N/A,100.00"
    )


def test_the_market_block_is_a_running_total(rows):
    block = rows[108:]
    assert [",".join(row) for row in (*block[:3], block[13], block[14])] == [
        "Overall Market Information",
        "1999-07-09 00:00,1999-07-15 00:00",
        "hour,cap_sellers,cap_buyers,cap_committed,max_cost,avg_cost,hist_cost",
        "10,100.00,60.00,60.00,50.00,48.17,47.00",
        "11,100.00,60.00,0.00,N/A,N/A,50.00",
    ]


def test_running_figures_leave_out_what_an_outage_undid():
    _, (_, last) = traded(outages=[{"line": "Tie", "hours_before": 144}])
    stored = Snapshot.from_bytes(last.to_bytes())
    assert stored.running[0, 10, :7].tolist() == [2, 3, 2, 40, 50, 48.75, 45]
    assert stored.market[10, 2] == 40


def test_a_name_stays_text():
    log = write_log(*traded("=Müller,nan"))
    assert log.startswith(b"\xef\xbb\xbf")
    assert 'Agent Name,"\'=Müller,nan"' in log.decode()


def test_messages_follow_the_papers_protocol():
    terms, (first, _) = traded()
    told = [
        (messages.name_of(terms, m.sender), messages.name_of(terms, m.recipient), *m.words(terms))
        for m in messages.session_messages(terms, first)
        if m.concerns(1) or m.recipient == messages.BOARD
    ]
    assert told == [
        ("ExpCtl", "BB1", "Time update", ""),
        ("BB1", "ExpCtl", "Acknowledgement", ""),
        ("ExpCtl", "BB1", "Proceed", ""),
        ("SA1", "Board", "Offer", "Sells 100 MW at $50.00; next down by $5.00"),
        ("BB1", "SA1", "Bid", "30 MW at $50.00, with a deposit of $150.00"),
        ("SA1", "BB1", "Award", "30 MW at $50.00"),
        ("SA1", "Board", "Pending", "30 MW with BB1"),
        ("Board", "BB1", "Recorded", "30 MW with SA1 at $50.00"),
        ("BB1", "ExpCtl", "Results", ""),
    ]
