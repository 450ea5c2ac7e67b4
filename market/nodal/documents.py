"""A cleared hour or day as JSON data. Units, lines and hours count from 1."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from market.arrays import Floats, Ints
from market.draws import Draws
from market.nodal.case import Case
from market.nodal.dispatch import dispatch_hour
from market.nodal.market import NodalMarket
from market.nodal.mitigation import Mitigated
from market.nodal.problem import RESERVES, Day, Dispatch, System
from market.nodal.shortage import find_shortages

Document = dict[str, Any]


def hour_document(case: Case) -> Document:
    system, day, dispatch = dispatch_hour(case)
    return _hour(system, day, dispatch, 0) | {"shortages": _shortages(system, day, dispatch)}


def day_document(market: NodalMarket, period: int, markup: float) -> Document:
    """A day of game 0 under seed 0, on which every seller offers `markup`."""
    offers = np.array([[market.encode_offer(seat, markup) for seat in range(market.seats)]])
    (cleared,) = market.clear_days(Draws(0, [0]), period, offers)
    system, day, dispatch = market.operator.system, cleared.day, cleared.dispatch
    case, paid = system.case, cleared.settlement
    hours = [
        {"hour": hour + 1}
        | _hour(system, day, dispatch, hour)
        | {
            "reserve_prices": dict(zip(RESERVES, _plain(prices), strict=True)),
            "reserves": dict(zip(RESERVES, _plain(dispatch.reserves[hour].T), strict=True)),
        }
        for hour, prices in enumerate(dispatch.reserve_prices)
    ]
    units = {
        "unit": np.arange(len(paid.cost)) + 1,
        "bus": case.buses.number[case.units.bus],
        "mwh": dispatch.output.sum(axis=0),
    } | {n: getattr(paid, n) for n in ("energy_revenue", "reserve_revenue", "cost", "profit")}
    loads = {"bus": case.buses.number, "mwh": paid.served}
    loads |= {"energy_payment": paid.energy_payment, "reserve_payment": paid.reserve_payment}
    return {
        "cost": _plain(paid.cost.sum()),
        "payment": _plain(paid.payment.sum()),
        "congestion_rent": _plain(paid.congestion_rent),
        "hours": hours,
        "units": _records(units),
        "loads": [bus for bus in _records(loads) if bus["mwh"] or bus["reserve_payment"]],
        "mitigated": [_mitigated(case, m, market.rules.mitigation.cap) for m in cleared.mitigated],
        "shortages": _shortages(system, day, dispatch),
    }


def _hour(system: System, day: Day, dispatch: Dispatch, hour: int) -> Document:
    case, island = system.case, system.network.island
    # A bus that is cut off from every unit and all load has no price.
    running = case.units.bus[(case.units.most != 0) | (case.units.least != 0)]
    priced = np.isin(island, [*island[running], *island[day.load[hour] != 0]])
    prices = zip(case.buses.number, _plain(dispatch.prices[hour]), priced, strict=True)
    lines = np.flatnonzero(dispatch.congested[hour])
    congested = {
        "line": lines + 1,
        "from": case.buses.number[case.lines.start[lines]],
        "to": case.buses.number[case.lines.end[lines]],
        "flow": dispatch.flows[hour, lines],
        "shadow_price": np.abs(dispatch.line_prices[hour, lines]),
    }
    return {
        "cost": _plain(case.units.costs.total(dispatch.output[hour]).sum()),
        "load": _plain(day.load[hour].sum()),
        "unserved": _plain(dispatch.unserved[hour].clip(0).sum()),
        "prices": {str(bus): price if known else None for bus, price, known in prices},
        "generation": _plain(dispatch.output[hour]),
        "flows": _plain(dispatch.flows[hour]),
        "congested": _records(congested),
    }


def _mitigated(case: Case, record: Mitigated, cap: float) -> Document:
    return {
        "unit": record.unit + 1,
        "markup": record.markup,
        "hours": [hour + 1 for hour in record.hours],
        "raised_mwh": _plain(record.raised_mwh),
        "line": record.line + 1,
        "message": f"Unit {record.unit + 1} was mitigated from {100 * record.markup:g}% to "
        f"{100 * cap:g}%: it was raised by {record.raised_mwh:,.1f} MWh in {len(record.hours)} of "
        f"the hours, to relieve {case.line_name(record.line)}.",
    }


def _shortages(system: System, day: Day, dispatch: Dispatch) -> list[Document]:
    return [asdict(one) | {"message": str(one)} for one in find_shortages(system, day, dispatch)]


def _records(columns: Mapping[str, Any]) -> list[Document]:
    rows = zip(*map(_plain, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _plain(values: Floats | Ints | float) -> Any:
    """Rounded past the solver's noise. Adding zero turns -0.0 into 0.0."""
    return (np.round(values, 6) + 0).tolist()
