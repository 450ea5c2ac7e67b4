"""The CSV log, block by block as the paper's section 4 lays it out."""

from collections.abc import Iterable, Iterator, Sequence

from market.arrays import Floats
from market.dutch.curves import HOURS
from market.dutch.parts import Customer, Supplier
from market.dutch.snapshots import DELIVERY, MARKET_LABELS, TRADER_LABELS, Snapshot
from market.dutch.terms import Terms
from market.tables import to_csv

NOT_APPLICABLE = "N/A"
AGENT_LABELS = (
    "Agent Name",
    "Customer Type",
    "Desperation Type",
    "Generation Type",
    "Desperation",
    "Speculation Factor",
    "Rate of Return",
    "Capital Recovery",
)
_FIGURE = "{:z.2f}"
_TRADER_FORMATS = ("{:.0f}",) * 3 + (_FIGURE,) * 6


def write_log(terms: Terms, sessions: Iterable[Snapshot]) -> bytes:
    agents = (row for trader in terms.traders for row in agent_information(trader).items())
    # Excel needs the byte-order mark only for names beyond ASCII.
    head = to_csv([["Agent Information"], *agents], bom=not "".join(terms.names).isascii())
    return head + b"".join(block for each in sessions for block in _session_blocks(terms, each))


def agent_information(trader: Supplier | Customer) -> dict[str, str]:
    values: tuple[str, ...]
    if isinstance(trader, Customer):
        values = trader.type.capitalize(), trader.desperation.capitalize(), *[NOT_APPLICABLE] * 5
    else:
        pricing = trader.speculation, trader.rate_of_return, trader.capital_recovery
        values = (
            *[NOT_APPLICABLE] * 2,
            trader.generation_type,
            f"{trader.desperation_start:.2f} <----> {trader.desperation_end:.2f}",
            *map(_FIGURE.format, pricing),
        )
    return dict(zip(AGENT_LABELS, (trader.name or "", *values), strict=True))


def _session_blocks(terms: Terms, snapshot: Snapshot) -> Iterator[bytes]:
    season = terms.rules.season
    times = [f"{time:%Y-%m-%d %H:%M}" for time in (snapshot.time(season), DELIVERY[season])]
    agents = ["Agent", *(name for name in terms.names for _ in TRADER_LABELS)]
    labels = ["hour", *TRADER_LABELS * len(terms.names)]
    yield to_csv([["Session Information"], times, agents, labels], bom=False)
    by_hour = snapshot.session.transpose(1, 0, 2).reshape(HOURS, -1)
    yield _hour_lines(by_hour, _TRADER_FORMATS * len(terms.names))
    yield to_csv([["Overall Market Information"], times, ["hour", *MARKET_LABELS]], bom=False)
    yield _hour_lines(snapshot.market, (_FIGURE,) * len(MARKET_LABELS))


def _hour_lines(figures: Floats, formats: Sequence[str]) -> bytes:
    """These hold no text of users', so a whole line is formatted at once."""
    line = ",".join(["{}", *formats]) + "\r\n"
    lines = (line.format(hour, *row) for hour, row in enumerate(figures.tolist()))
    return "".join(lines).replace("nan", NOT_APPLICABLE).encode()
