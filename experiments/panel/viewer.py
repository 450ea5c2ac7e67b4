"""The viewer of messages: which belong to a cycle, and the picture of who wrote to whom."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from experiments.panel.models import Panel, Status
from market.dutch import messages
from market.dutch.messages import BOARD, CONTROL, Message
from market.dutch.snapshots import Snapshot
from market.dutch.terms import Terms
from market.text import one_line

_WIDTH, _ROW, _MARGIN = 480, 40, 60


class Node(NamedTuple):
    name: str
    kind: str
    x: int
    y: int


class Link(NamedTuple):
    start: Node
    end: Node
    kind: str
    messages: int


class Diagram(NamedTuple):
    width: int
    height: int
    nodes: list[Node]
    links: list[Link]


def messages_of(panel: Panel, cycle: int, snapshot: Snapshot) -> list[Message]:
    terms = panel.terms
    sent = messages.session_messages(terms, snapshot) if cycle else messages.set_up_messages(terms)
    if panel.status == Status.SHUT_DOWN and cycle == panel.cycle:
        sent += messages.quit_messages(terms)
    return sent


def diagram(terms: Terms, sent: Iterable[Message]) -> Diagram:
    """Sellers on the left and buyers on the right, with a line for each pair that talked."""
    sellers = terms.rules.sellers
    height = _ROW * max(sellers, len(terms.names) - sellers, 4)
    nodes = {
        party: Node(messages.name_of(terms, party), "service", _WIDTH // 2, y)
        for party, y in ((CONTROL, _ROW // 2), (BOARD, height - _ROW // 2))
    }
    sides = (
        ("seller", _MARGIN, range(sellers)),
        ("buyer", _WIDTH - _MARGIN, range(sellers, len(terms.names))),
    )
    for kind, x, seats in sides:
        for at, seat in enumerate(seats):
            y = round(height * (at + 0.5) / len(seats))
            nodes[seat] = Node(one_line(terms.names[seat], 12), kind, x, y)
    pairs = Counter(tuple(sorted((each.sender, each.recipient))) for each in sent)
    kinds = {CONTROL: "control", BOARD: "board"}
    links = [
        Link(nodes[one], nodes[other], kinds.get(one, "trade"), count)
        for (one, other), count in sorted(pairs.items())
    ]
    return Diagram(_WIDTH, height, list(nodes.values()), links)
