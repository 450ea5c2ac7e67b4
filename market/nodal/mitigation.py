"""Local market power mitigation, by the competitive run and the all-constraint run."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from market.arrays import Flags
from market.nodal.problem import NEGLIGIBLE, Day, Dispatch, System


@dataclass(frozen=True)
class Mitigated:
    """Why a unit's offer was capped. Units, lines and hours count from 0."""

    unit: int
    markup: float
    #: When the all-constraint run raised it above the competitive run, and by how much in all.
    hours: tuple[int, ...]
    raised_mwh: float
    #: The line, congested and not competitive, that this did most to relieve.
    line: int


def mitigate(
    system: System, solve: Callable[[Day], Dispatch], day: Day, competitive: Flags, cap: float
) -> tuple[Dispatch, list[Mitigated]]:
    """The dispatch that stands, and the units whose markup was cut to `cap` for it."""
    constrained = solve(day)
    above = day.markups > cap
    local = constrained.congested & ~competitive
    # With no such line congested, the competitive run would give the same dispatch.
    if not above.any() or not local.any():
        return constrained, []
    moved = constrained.output - solve(replace(day, enforced=competitive)).output
    capped = above & (moved > NEGLIGIBLE).any(axis=0)
    if not capped.any():
        return constrained, []

    lines = np.flatnonzero(local.any(axis=0))
    factors = system.network.shift_factors(lines)[:, system.case.units.bus]
    raised, lowered = np.where(moved > NEGLIGIBLE, moved, 0), (-moved).clip(0)
    # The flow that a MW caused where it was made before, by hour and line.
    displaced = lowered @ factors.T / lowered.sum(axis=1, keepdims=True).clip(NEGLIGIBLE)
    record = []
    for unit in np.flatnonzero(capped).tolist():
        relief = constrained.line_prices[:, lines] * (displaced - factors[:, unit])
        line = int(lines[(raised[:, unit] @ relief).argmax()])
        hours = tuple(np.flatnonzero(raised[:, unit]).tolist())
        markup, mwh = float(day.markups[unit]), float(raised[:, unit].sum())
        record.append(Mitigated(unit, markup, hours, mwh, line))
    return solve(replace(day, markups=np.where(capped, cap, day.markups))), record
