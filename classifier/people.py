"""Labels a seat in games that are over, by replaying them with each twin in that seat."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise

from classifier.classification import Classification, Observed, earned, summarize
from classifier.scenarios import LEARNING_PERIODS, TYPES
from classifier.verdict import Verdict
from market.batch import play_batch
from market.draws import Draws
from market.errors import InputError
from market.protocol import Market
from market.sellers import BuiltIn, Recorded, Seller

WINDOW_PERIODS = 20


@dataclass(frozen=True)
class PlayedGame:
    """A game as it was played, or as far as it got. The rivals' offers are held fixed."""

    name: str
    market: Market
    seed: int
    number: int
    sellers: Sequence[Recorded]
    #: The subject's.
    seat: int


@dataclass(frozen=True)
class Window(Verdict):
    """The label of a stretch of periods."""

    first: int
    last: int


@dataclass(frozen=True)
class PersonClassification(Classification):
    #: For each game, how the label moves. These include the learning period.
    windows: list[list[Window]]


def classify_person(
    name: str, games: Sequence[PlayedGame], learning_periods: int = LEARNING_PERIODS
) -> PersonClassification:
    """Each game's first `learning_periods` are left out, but never more than half of it."""
    if not games:
        raise InputError(f"{name} has played no game to be classified by")
    replays = [_replay(game) for game in games]
    learned = [game.part(min(learning_periods, len(game.subject) // 2)) for game in replays]
    return PersonClassification(
        **vars(summarize(name, learned)), windows=[_windows(game) for game in replays]
    )


def _replay(game: PlayedGame) -> Observed:
    market, seat, seats = game.market, game.seat, range(game.market.seats)
    periods = min(len(seller.offers) for seller in game.sellers)
    if not periods:
        raise InputError(f"{game.name}: no period has been played")
    sellers: list[Seller] = [*game.sellers, *map(BuiltIn, TYPES)]
    holders = [seat, *range(len(seats), len(sellers))]
    lineups = [[holder if at == seat else at for at in seats] for holder in holders]
    draws = Draws(game.seed, [game.number] * len(lineups))
    trace = play_batch(market, sellers, lineups, draws, periods=periods, trace=True).trace
    assert trace is not None
    earnings, rivals = earned(market, trace), [at for at in seats if at != seat]
    return Observed(
        game.name,
        subject=earnings[0, seat],
        faulted=trace.faulted[0, :, seat],
        twins=earnings[1:, seat],
        rival_names=[game.sellers[at].name for at in rivals],
        rivals=earnings[0, rivals],
    )


def _windows(game: Observed) -> list[Window]:
    periods = len(game.subject)
    count = max(round(periods / WINDOW_PERIODS), min(periods // 5, 4), 1)
    edges = [periods * at // count for at in range(count + 1)]
    return [
        Window(**asdict(game.part(start, end).verdict()), first=start + 1, last=end)
        for start, end in pairwise(edges)
    ]
