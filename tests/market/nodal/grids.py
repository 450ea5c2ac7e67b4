"""Small MATPOWER cases, written out as text."""

import numpy as np

from market.nodal.market import NodalMarket
from market.nodal.rules import NodalRules

NO_RESERVES = {"regulation": 0, "spinning": 0}


def bus(number, load=0, *, kind=1, shunt=0, area=1):
    return [number, kind, load, 0, shunt, 0, area, 1, 0, 230, 1, 1.1, 0.9]


def unit(at, most, cost, *, least=0, status=1):
    """`cost` is a price, a tuple of polynomial terms from the highest, or a list of points."""
    if isinstance(cost, list):
        row = [1, 0, 0, len(cost), *np.ravel(cost)]
    else:
        terms = cost if isinstance(cost, tuple) else (cost, 0)
        row = [2, 0, 0, len(terms), *terms]
    return [at, 0, 0, 0, 0, 1, 100, status, most, least], row


def line(start, end, limit=0, *, x=0.1, tap=0, shift=0, status=1):
    return [start, end, 0, x, 0, limit, 0, 0, tap, shift, status, -360, 360]


def case_text(buses, units, lines):
    matrices = {"bus": buses, "gen": [u[0] for u in units], "branch": lines}
    matrices["gencost"] = [u[1] for u in units]
    text = "function mpc = small\nmpc.baseMVA = 100;\n"
    for name, rows in matrices.items():
        text += f"mpc.{name} = [\n" + "".join(" ".join(map(str, r)) + ";\n" for r in rows) + "];\n"
    return text


def market_on(text, **rules):
    return NodalMarket(NodalRules.parse({"case_text": text} | rules))


def clear(market, load, markups=0):
    offers = np.zeros((market.seats, 2))
    offers[:, 0] = markups
    return market.operator.clear(np.array(load, dtype=float), offers)


#: 100 of the pocket's 150 MW can come in. Its own unit must make the rest.
POCKET = case_text(
    [bus(1, 50), bus(2, 150)],
    [unit(1, 300, 20), unit(2, 100, 40), unit(1, 100, 25)],
    [line(1, 2, 100)],
)
