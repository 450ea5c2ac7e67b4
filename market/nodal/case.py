"""A network with its units and load, checked. Everything stays in the file's order."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from market.arrays import Flags, Floats, Ints
from market.errors import InputError
from market.load import MAX_MW
from market.nodal.costs import Costs, read_costs
from market.nodal.matpower import Matrix, read_matrices

#: The columns that are used, by MATPOWER's names.
_COLUMNS = {
    "bus": {"bus_i": 0, "type": 1, "Pd": 2, "Gs": 4, "area": 6, "zone": 10},
    "gen": {"bus": 0, "status": 7, "Pmax": 8, "Pmin": 9},
    "branch": {"fbus": 0, "tbus": 1, "x": 3, "rateA": 5, "ratio": 8, "angle": 9, "status": 10},
}
_MAY_BE_INFINITE = ("Pmax", "Pmin", "rateA")
_ISOLATED = 4
_RAMP_COLUMNS, _RAMP_MINUTES = slice(16, 19), (1, 10, 30)

#: Per unit. Stands in for a reactance of zero, which some cases give to a closed switch.
_LEAST_REACTANCE = 1e-6


@dataclass(frozen=True)
class Buses:
    number: Ints
    in_service: Flags
    #: MW. A shunt's conductance is load too, but does not follow the hour.
    load: Floats
    shunt: Floats
    zone: Ints


@dataclass(frozen=True)
class Units:
    """A unit that is out of service has limits of zero and no cost."""

    #: Positions in `Buses`.
    bus: Ints
    least: Floats
    most: Floats
    costs: Costs
    #: Units × (regulation, reserve, operating) in MW a minute; zero where the file gives none.
    ramps: Floats


@dataclass(frozen=True)
class Lines:
    start: Ints
    end: Ints
    #: MW a radian; zero for a line that is out of service.
    susceptance: Floats
    #: Radians.
    shift: Floats
    #: MW; infinite for a line with no rating.
    limit: Floats


@dataclass(frozen=True)
class Case:
    source: str
    buses: Buses
    units: Units
    lines: Lines
    notices: tuple[str, ...] = ()

    def line_name(self, line: int) -> str:
        ends = self.buses.number[[self.lines.start[line], self.lines.end[line]]]
        return f"line {line + 1} (bus {ends[0]} to {ends[1]})"


def parse_case(text: str, source: str) -> Case:
    """The case in the text of a MATPOWER file, or an `InputError` that names the line."""
    found = read_matrices(text, source)
    for name in ("bus", "gen", "branch", "gencost", "baseMVA"):
        if name not in found:
            last = text.rstrip().count("\n") + 1
            raise InputError(
                f"{source}, line {last}: the file ends with no mpc.{name}. "
                "A MATPOWER case needs baseMVA, bus, gen, branch and gencost"
            )
        if name != "branch" and not found[name].rows:
            raise found[name].error(None, f"mpc.{name} is empty")
    base = found["baseMVA"].rows[0]
    if len(base) != 1 or not 0 < base[0] < 1e9:
        raise found["baseMVA"].error(None, "mpc.baseMVA should be one number above 0")
    buses = _read_buses(found["bus"])
    units = _read_units(found["gen"], found["gencost"], buses)
    notices = []
    if "dcline" in found and found["dcline"].rows:
        notices.append(f"line {found['dcline'].line}: mpc.dcline is left out of the dispatch.")
    return Case(source, buses, units, _read_lines(found["branch"], buses, base[0]), tuple(notices))


def _read_buses(matrix: Matrix) -> Buses:
    table = _columns(matrix)
    number = table["bus_i"]
    _refuse(matrix, (number % 1 != 0) | (number < 0), "a bus number should be whole, from 0 up")
    repeated = np.ones(len(number), bool)
    repeated[np.unique(number, return_index=True)[1]] = False
    _refuse(matrix, repeated, "bus {:.0f} is listed twice", number)
    kind = table["type"]
    _refuse(matrix, ~np.isin(kind, (1, 2, 3, 4)), "the bus type is {:g}, not 1 to 4", kind)
    too_large = np.abs(table["Pd"]) + np.abs(table["Gs"]) > MAX_MW
    _refuse(matrix, too_large, f"the load at a bus may be at most {MAX_MW:,} MW")
    live = kind != _ISOLATED
    zone = table["area"] if np.ptp(table["area"]) else table["zone"]
    return Buses(
        number.astype(np.int64), live, table["Pd"] * live, table["Gs"] * live, zone.astype(np.int64)
    )


def _read_units(matrix: Matrix, costs: Matrix, buses: Buses) -> Units:
    table = _columns(matrix)
    bus = _positions(matrix, table["bus"], buses)
    running = (table["status"] > 0) & buses.in_service[bus]
    least, most = (table[name].clip(-MAX_MW, MAX_MW) * running for name in ("Pmin", "Pmax"))
    _refuse(matrix, least > most, "Pmin ({:g}) is above Pmax", least)
    ramps = np.zeros((len(bus), 3))
    given = np.nan_to_num(np.array(matrix.rows)[:, _RAMP_COLUMNS]).clip(0, MAX_MW)
    ramps[:, : given.shape[1]] = given
    return Units(bus, least, most, read_costs(costs, least, most, running), ramps / _RAMP_MINUTES)


def _read_lines(matrix: Matrix, buses: Buses, base: float) -> Lines:
    table = _columns(matrix)
    start, end = (_positions(matrix, table[name], buses) for name in ("fbus", "tbus"))
    live = (table["status"] > 0) & buses.in_service[start] & buses.in_service[end]
    _refuse(matrix, live & (start == end), "the line joins bus {:.0f} to itself", table["fbus"])
    for name in ("rateA", "ratio"):
        _refuse(matrix, live & (table[name] < 0), name + " is {:g}, below 0", table[name])
    reactance = table["x"] * np.where(table["ratio"] == 0, 1, table["ratio"])
    reactance[np.abs(reactance) < _LEAST_REACTANCE] = _LEAST_REACTANCE
    limit = np.where(live & (table["rateA"] > 0), table["rateA"], np.inf)
    return Lines(start, end, live * base / reactance, np.radians(table["angle"]), limit)


def _columns(matrix: Matrix) -> Mapping[str, Floats]:
    columns = _COLUMNS[matrix.name]
    needed = max(columns.values()) + 1
    widths = np.array([len(row) for row in matrix.rows])
    what = f"this row of mpc.{matrix.name} has {{}} numbers"
    _refuse(matrix, widths < needed, f"{what}, and needs at least {needed}", widths)
    usual = Counter(widths.tolist()).most_common(1)[0][0] if matrix.rows else needed
    _refuse(matrix, widths != usual, f"{what}, where the others have {usual}", widths)
    cells = np.array(matrix.rows).reshape(-1, usual)
    for name, at in columns.items():
        bad = np.isnan(cells[:, at]) if name in _MAY_BE_INFINITE else ~(abs(cells[:, at]) < 1e15)
        _refuse(matrix, bad, name + " cannot be {:g}", cells[:, at])
    return {name: cells[:, at] for name, at in columns.items()}


def _positions(matrix: Matrix, numbers: Floats, buses: Buses) -> Ints:
    _refuse(matrix, ~np.isin(numbers, buses.number), "there is no bus {:.15g} in mpc.bus", numbers)
    order = np.argsort(buses.number)
    return order[np.searchsorted(buses.number, numbers, sorter=order)]


def _refuse(matrix: Matrix, bad: Flags, cause: str, values: Floats | None = None) -> None:
    if bad.any():
        row = int(bad.argmax())
        raise matrix.error(row, cause if values is None else cause.format(values[row]))
