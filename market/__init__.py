"""Market designs, and the games played on them. See docs/python.md."""

from typing import TYPE_CHECKING

from market.lazy import lazy_face

if TYPE_CHECKING:
    from market.code import AgentCode
    from market.designs import open_market, read_rules
    from market.errors import GridbidError
    from market.game import GameResult, simulate
    from market.load import LoadSeries

__all__ = [
    "AgentCode",
    "GameResult",
    "GridbidError",
    "LoadSeries",
    "open_market",
    "read_rules",
    "simulate",
]

if not TYPE_CHECKING:
    __getattr__ = lazy_face(
        __name__,
        {
            "AgentCode": "code",
            "GameResult": "game",
            "GridbidError": "errors",
            "LoadSeries": "load",
            "open_market": "designs",
            "read_rules": "designs",
            "simulate": "game",
        },
    )
