"""The hours that could not be served, and the limits at fault."""

from dataclasses import dataclass

import numpy as np

from market.arrays import Floats
from market.nodal.layout import LAST_RESORT_PRICE
from market.nodal.problem import NEGLIGIBLE, RESERVES, Day, Dispatch, System

#: A limit is at fault when one more MW of it would save this share of the shortage price.
_AT_FAULT = 0.25
_MOST_NAMED = 5


@dataclass(frozen=True)
class Shortage:
    #: From 1.
    hour: int
    #: MW by bus number: load that was shed, and output that nothing could take.
    unserved: dict[int, float]
    surplus: dict[int, float]
    #: MW by reserve.
    reserves: dict[str, float]
    limits: list[str]

    def __str__(self) -> str:
        parts = [f"{mw:,.1f} MW short of {n.replace('_', ' ')}" for n, mw in self.reserves.items()]
        for word, buses in (("too much", self.surplus), ("unserved", self.unserved)):
            if buses:
                places = _some([str(bus) for bus in buses])
                parts.insert(0, f"{sum(buses.values()):,.1f} MW {word} at bus {places}")
        return f"Hour {self.hour}: {'; '.join(parts)}. At fault: {_some(self.limits)}."


def find_shortages(system: System, day: Day, dispatch: Dispatch) -> list[Shortage]:
    numbers, found = system.case.buses.number.tolist(), []
    for hour, (mw, short) in enumerate(
        zip(dispatch.unserved, dispatch.reserve_shortfall, strict=True)
    ):
        unserved, surplus = ({numbers[at]: float(x[at]) for at in _above(x)} for x in (mw, -mw))
        reserves = {RESERVES[at]: float(short[at]) for at in _above(short)}
        limits = _energy_limits(system, day, dispatch, hour) if unserved or surplus else []
        if reserves:
            limits.append("the room and ten-minute ramps of the units that hold reserves")
        if limits:
            found.append(Shortage(hour + 1, unserved, surplus, reserves, limits))
    return found


def _energy_limits(system: System, day: Day, dispatch: Dispatch, hour: int) -> list[str]:
    case, island = system.case, system.network.island
    dear = _AT_FAULT * (system.shortage_price or LAST_RESORT_PRICE)
    limits = []
    load = np.bincount(island, day.load[hour])
    for name, mw, sign in (
        ("capacity", case.units.most, 1),
        ("least output", case.units.least, -1),
    ):
        total = np.bincount(island[case.units.bus], mw, len(load))
        for at in _above(sign * (load - total)):
            first = case.buses.number[(island == at).argmax()]
            where = f" on the island of bus {first}" if len(load) > 1 else ""
            limits.append(f"the units' {name}{where} ({total[at]:,.1f} MW)")
    for line in _above(np.abs(dispatch.line_prices[hour]), dear):
        limits.append(f"{case.line_name(line)} at {case.lines.limit[line]:,.1f} MW")
    for unit in _above(dispatch.ramp_prices[hour : hour + 2].max(axis=0), dear):
        limits.append(f"the ramp of unit {unit + 1} ({60 * system.ramps[unit, 2]:,.1f} MW an hour)")
    return limits or ["the offers left, which cost more than the shortage price"]


def _above(values: Floats, least: float = NEGLIGIBLE) -> list[int]:
    """Their positions, the largest value first."""
    found = np.flatnonzero(values > least)
    return [int(at) for at in found[np.argsort(-values[found], kind="stable")]]


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
