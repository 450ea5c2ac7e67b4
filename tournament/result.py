"""What a tournament found, with all that is needed to replay any of its games."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from market.code import Rejection
from market.designs import open_market
from market.draws import Draws
from market.errors import InputError
from market.game import GameResult, play_game
from market.load import LoadSeries
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sellers import Seller, Withdrawn
from tournament.plan import Method
from tournament.runner import Games
from tournament.standings import Standing

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Summary:
    """Stored as JSON: a new field here, or in what it holds, needs a default."""

    method: Method
    role: str
    seed: int
    #: Whether the games were a sample of the sets, and not all of them.
    sampled: bool
    rules: dict[str, Any]
    load: dict[str, Any] | None
    limits: Limits
    version: str
    finished: datetime
    ranking: list[Standing]
    rejected: list[Rejection]


class TournamentResult:
    """`method`, `seed`, `games`, `ranking`, `rejected` and the methods are its public face."""

    def __init__(self, summary: Summary, sellers: Sequence[Seller], played: Games) -> None:
        self.summary = summary
        #: The entrants in order of name, then the standardized agents.
        self.sellers = sellers
        self.played = played
        self.method = summary.method
        self.seed = summary.seed
        self.games = len(played.schedule)
        self.ranking = summary.ranking
        self.rejected = summary.rejected

    def __repr__(self) -> str:
        return f"<{self.method} tournament, {self.games:,} games, won by {self.ranking[0].name}>"

    @cached_property
    def market(self) -> Market:
        load = self.summary.load
        return open_market(self.summary.rules, LoadSeries(**load) if load else None)

    @cached_property
    def indexes(self) -> dict[str, int]:
        """Each entrant's place in `sellers`, by name."""
        return {self.sellers[index].name: index for index in range(len(self.ranking))}

    def standing(self, name: str) -> Standing:
        for standing in self.ranking:
            if standing.name == name:
                return standing
        raise InputError(f"no entrant of this tournament is named '{name}'")

    def replay(self, game: int) -> GameResult:
        """Play game number `game`, counted from 1, again and keep every period."""
        if not 1 <= game <= self.games:
            raise InputError(f"there is no game {game}; they run from 1 to {self.games:,}")
        out = {s.name: Withdrawn(s.name, s.withdrawal) for s in self.ranking if s.withdrawal}
        seated = [self.sellers[index] for index in self.played.schedule.lineups[game - 1]]
        stops = {n.seat: n.fault for n in self.played.notes if n.game == game - 1 and n.overrun}
        return play_game(
            self.market,
            [out.get(seller.name, seller) for seller in seated],
            Draws(self.seed, self.played.schedule.numbers[game - 1 : game]),
            stops=stops,
            limits=self.summary.limits,
        )

    def to_frame(self, table: str = "standings") -> "pd.DataFrame":
        """One of the tables `standings`, `scenarios`, `mixes`, `head-to-head` and `games`."""
        import pandas as pd

        from tournament.tables import table_rows

        rows = table_rows(self, table)
        header = next(rows)
        return pd.DataFrame(list(rows), columns=header)

    def write_report(self, path: str | PathLike[str]) -> None:
        """Write the ranking report: one HTML file that needs nothing else."""
        from tournament.pages import report_page

        Path(path).write_text(report_page(self), encoding="utf-8")
