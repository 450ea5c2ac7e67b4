"""Ranks agents by playing them against each other. See docs/tournaments.md."""

from typing import TYPE_CHECKING

from market.lazy import lazy_face

if TYPE_CHECKING:
    from tournament.plan import plan_tournament
    from tournament.result import TournamentResult
    from tournament.run import run_tournament
else:
    __getattr__ = lazy_face(
        __name__, {"TournamentResult": "result", "plan_tournament": "plan", "run_tournament": "run"}
    )

__all__ = ["TournamentResult", "plan_tournament", "run_tournament"]
