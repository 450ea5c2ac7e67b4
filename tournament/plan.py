"""Which method a tournament uses, and how much work it is. Nothing here plays a game."""

from dataclasses import dataclass
from enum import StrEnum
from math import comb
from typing import TYPE_CHECKING

from market.errors import InputError

if TYPE_CHECKING:
    from market.protocol import Market

#: With no method named, the complete search is used up to this size: 24 entrants in six seats.
PRACTICAL_GAMES = 150_000
MAX_GAMES = 3_000_000

SHORTLIST = 10
#: The games that each entrant plays under `sampled`, unless a number is asked for.
SAMPLED_GAMES_EACH = 600
#: The games against standardized agents that are shared out among an entrant's mixes of rivals.
EXPECTED_GAMES_EACH = 120
#: The games of each entrant that are played twice more with other draws, for its interval.
REPEATED_GAMES_EACH = 8
#: The games of each entrant in which every standardized agent takes its seat, for its author.
TWIN_GAMES_EACH = 24

#: Seconds a call for a plain agent, and for Gridbid's own work around it (see docs/speed.md).
PLAIN_CALL_SECONDS = 0.7e-6
_OVERHEAD_SECONDS = 0.35e-6
_SECONDS_TO_ADMIT = 0.2


class Method(StrEnum):
    COMPLETE = "complete"
    GROUPS = "groups"
    EXPECTED = "expected"
    SHORTLIST = "shortlist"
    SAMPLED = "sampled"


DESCRIPTIONS = {
    Method.COMPLETE: "Every set of entrants plays one game.",
    Method.GROUPS: "Random groups play; the best two of each go on, until one final is left.",
    Method.EXPECTED: "Entrants are labelled, then ranked by their expected earnings.",
    Method.SHORTLIST: "The ten best by expected earnings play every set among themselves.",
    Method.SAMPLED: "A balanced sample of the sets: all play, and meet, about equally often.",
}


@dataclass(frozen=True)
class Plan:
    method: Method
    entrants: int
    #: Exact, except under `expected` and `shortlist`, where it depends on the labels.
    games: int
    #: The likely time of the whole run.
    seconds: float
    #: Why this method, if none was named.
    reason: str = ""
    #: The sets of entrants that play. Where seats differ, each plays a game in every rotation.
    sets: int = 0

    def __str__(self) -> str:
        about = "about " if self.method in (Method.EXPECTED, Method.SHORTLIST) else ""
        games = f"{about}{self.games:,} game{'s' * (self.games != 1)}"
        summary = f"Method {self.method}, {self.entrants} entrants: {games}, {_time(self.seconds)}."
        return f"{summary} {self.reason}".strip()


def plan_tournament(
    entrants: int,
    method: Method | str | None = None,
    *,
    seats: int = 6,
    periods: int = 200,
    market: "Market | None" = None,
    role: str | None = None,
    games: int | None = None,
    workers: int = 1,
    call_seconds: float = PLAIN_CALL_SECONDS,
) -> Plan:
    """`games` sizes a sample. `call_seconds` is the mean of the entrants' trials.

    A `market`, with the `role` that is ranked in it, takes the place of `seats` and `periods`.
    """
    rotations = 1
    if market is not None:
        seats, periods = len(seats_of(market, role)), market.periods
        rotations = 1 if market.equal_seats else seats
    if entrants < 1 or seats < 2:
        raise InputError("a tournament needs an entrant, and a market with two or more seats")
    sets = max(comb(entrants, seats), 1)
    chosen, reason = _choose(method, sets * rotations, games)
    sample = -(-(games or SAMPLED_GAMES_EACH * entrants // seats) // rotations)
    for_expected = entrants * _expected_games(entrants, seats)
    groups = {
        Method.COMPLETE: sets,
        Method.GROUPS: sum(map(len, group_rounds(entrants, seats))),
        Method.EXPECTED: 0,
        Method.SHORTLIST: max(comb(min(entrants, SHORTLIST), seats), 1),
        Method.SAMPLED: min(sample, sets),
    }[chosen]
    count = groups * rotations + for_expected * (chosen in (Method.EXPECTED, Method.SHORTLIST))
    if count > MAX_GAMES:
        raise InputError(
            f"method {chosen} would play {count:,} games, and the most is {MAX_GAMES:,}; "
            "use sampled or shortlist"
        )
    if chosen is Method.SAMPLED and groups < (least := min(-(-2 * entrants // seats), sets)):
        raise InputError(f"{entrants} entrants need a sample of at least {least * rotations} games")
    among_entrants = groups * rotations + 2 * REPEATED_GAMES_EACH * entrants
    calls = periods * (among_entrants * seats + for_expected)
    overhead = periods * (among_entrants + for_expected / 2) * seats * _OVERHEAD_SECONDS
    work = calls * call_seconds + overhead + entrants * _SECONDS_TO_ADMIT
    return Plan(chosen, entrants, count, 1 + work / workers, reason, groups)


def seats_of(market: "Market", role: str | None) -> list[int]:
    """The seats of a role; by default, of the market's first."""
    role = role.lower() if role else market.roles[0]
    if role not in market.roles:
        roles = ", ".join(dict.fromkeys(market.roles))
        raise InputError(f"the '{market.rules.market}' market has no role '{role}', only {roles}")
    return [seat for seat, own in enumerate(market.roles) if own == role]


def group_rounds(entrants: int, seats: int) -> list[list[int]]:
    """The sizes of the groups in each round. The last round is the final."""
    rounds = []
    while entrants > seats:
        groups = -(-entrants // seats)
        rounds.append([(entrants + at) // groups for at in range(groups)])
        entrants = sum(map(going_on, rounds[-1]))
    return [*rounds, [entrants]]


def going_on(group_size: int) -> int:
    """Two, unless the group is so small that nobody would be left behind."""
    return 2 if group_size > 2 else 1


def _choose(method: Method | str | None, sets: int, games: int | None) -> tuple[Method, str]:
    if method is not None and method.lower() not in list(Method):
        raise InputError(f"there is no method '{method}', only {', '.join(Method)}")
    chosen = Method(method.lower()) if method else None
    if games is not None:
        if chosen not in (None, Method.SAMPLED) or games < 1:
            raise InputError("a number of games, from 1 up, goes only with the method sampled")
        return Method.SAMPLED, ""
    if chosen:
        return chosen, ""
    if sets <= PRACTICAL_GAMES:
        return Method.COMPLETE, "It was chosen because the complete search is practical."
    return Method.SAMPLED, f"It was chosen because the complete search has {sets:,} games."


def _expected_games(entrants: int, seats: int) -> int:
    """Each mix is played at least once, which adds about half as many games as there are mixes."""
    return EXPECTED_GAMES_EACH + min(comb(seats + 3, 4), comb(entrants - 1, seats - 1)) // 2


def _time(seconds: float) -> str:
    for unit, size in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"likely {seconds / size:.0f} {unit}"
    return f"likely {max(seconds, 2):.0f} seconds"
