"""One game, period by period."""

import numpy as np

from market.game import GameResult
from tournament.pages.rendering import render
from tournament.pages.report import Links
from tournament.result import TournamentResult


def replay_page(result: TournamentResult, game: int, back: str | None = None) -> str:
    """Plays the game again, in the sandbox. `game` counts from 1."""
    replayed = result.replay(game)
    earnings = [seller.earnings for seller in replayed.sellers]
    repeats = np.allclose(earnings, result.played.earnings[game - 1], rtol=0, atol=1e-6)
    return game_page(replayed, f"Game {game:,} of {result.games:,}", repeats, back)


def game_page(game: GameResult, title: str, repeats: bool = True, back: str | None = None) -> str:
    market = game.market

    def rounded(values: np.ndarray) -> object:
        return np.where(np.isnan(values), None, values.round(2)).tolist()  # type: ignore[call-overload]

    told = [name for name in market.result_columns if not np.isnan(game.result(name)).all()]
    data = {
        "sellers": [seller.name for seller in game.sellers],
        "totals": {name: rounded(game.total(name)) for name in market.total_columns},
        "results": {n: rounded(game.result(n)) for n in told if n != "price"},
        "curves": [
            [market.offer_curve(seat, offer) for offer in game.offers(seat)]
            for seat in range(market.seats)
        ],
    }
    return render(
        "replay.html",
        title=title,
        game=game,
        data=data,
        periods=len(game.result("earnings")),
        repeats=repeats,
        links=Links(back=back),
    )
