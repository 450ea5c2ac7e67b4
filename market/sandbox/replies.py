"""Reads an agent's reply, which may be anything.

`marshal.dumps` is the quickest way for the agent's process to write lists of numbers, but
`marshal.loads` is not safe on such input. This reads just the five kinds of value that flat offers
need, checks every length and bound, and makes no objects.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from market.arrays import Floats, Ints, compiled
from market.protocol import FlatOffers

_LIST, _TUPLE, _NONE, _FLOAT, _INT = b"[(Ngi"
_MESSAGE_LENGTH = 1000


def most_reply_bytes(games: int, flat: FlatOffers | None) -> int:
    return 5 + games * (5 + 9 * (flat.length if flat else 0))


def read_flat(raw: bytes, flat: FlatOffers | None, rows: Ints, offers: Floats) -> Ints | None:
    """Write each game's flat offer to its row of `offers`.

    Returns the games that gave None, or None if `raw` is anything but a list of those two kinds.
    """
    length, low, high = (flat.length, flat.low, flat.high) if flat else (-1, 0.0, 0.0)
    blank = np.empty(len(rows), np.int64)
    count = _scan(np.frombuffer(raw, np.uint8), length, low, high, rows, offers, blank)
    return None if count < 0 else blank[:count]


def read_by_game(note: dict[str, Any], key: str, games: int) -> dict[int, Any]:
    """The entries of `note[key]` that belong to a game."""
    entries = note.get(key)
    if not isinstance(entries, dict):
        return {}
    numbered = (item for item in entries.items() if item[0].isdecimal() and len(item[0]) < 10)
    return {int(game): value for game, value in numbered if int(game) < games}


def clean_message(value: Any) -> str:
    """Text that any database, page or terminal can hold."""
    text = value[:_MESSAGE_LENGTH] if isinstance(value, str) else "the agent failed"
    return "".join(char if char.isprintable() else " " for char in text)


@compiled
def _word(data: NDArray[np.uint8], at: int) -> int:
    """Four bytes, least significant first."""
    index = np.uint64(at)
    low = np.int64(data[index]) | np.int64(data[index + np.uint64(1)]) << 8
    high = np.int64(data[index + np.uint64(2)]) | np.int64(data[index + np.uint64(3)]) << 8
    return low | high << 16  # type: ignore[return-value]


@compiled
def _scan(  # noqa: C901 - a branch for each kind of value
    data: NDArray[np.uint8],
    length: int,
    low: float,
    high: float,
    rows: Ints,
    offers: Floats,
    blank: Ints,
) -> int:
    end = len(data)
    if end < 5 or data[0] != _LIST or _word(data, 1) != len(rows):
        return -1
    at, blanks = 5, 0
    for game in range(len(rows)):
        if at < end and data[at] == _NONE:
            blank[blanks] = game
            blanks += 1
            at += 1
            continue
        if at + 5 > end or (data[at] != _LIST and data[at] != _TUPLE):
            return -1
        if _word(data, at + 1) != length:
            return -1
        at += 5
        for cell in range(length):
            kind = data[at] if at < end else 0
            if kind == _NONE:
                offers[rows[game], cell] = np.nan
                at += 1
                continue
            if kind == _FLOAT and at + 9 <= end:
                bits = _word(data, at + 1) | _word(data, at + 5) << 32
                value = np.int64(bits).view(np.float64)
                at += 9
            elif kind == _INT and at + 5 <= end:
                value = np.float64(np.int32(_word(data, at + 1)))
                at += 5
            else:
                return -1
            if not low <= value <= high:
                return -1
            offers[rows[game], cell] = value
    return blanks if at == end else -1
