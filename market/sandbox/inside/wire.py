"""The messages between Gridbid and an agent's process: a header, raw bytes, then JSON.

Every request has one reply with the same ticket. A ticket from 1 up asks for that period's offers.
"""

import json
import struct
from typing import Any

HEADER = struct.Struct("<iII")

SET_UP, LOAD, SPELL_OUT = -1, -2, -3

#: The status file: which game is being called, and the seconds spent in calls so far.
STATUS = struct.Struct("qd")

#: What a process holds for each game, as it says when it has loaded.
NOTHING, VARIABLES, HISTORY = "nothing", "variables", "history"

#: The first word in the crash file of a process that ran out of memory.
OUT_OF_MEMORY = "MemoryError"

#: The most JSON that one game may add to a reply.
NOTE_BYTES_A_GAME = 65536


def pack(ticket: int, raw: bytes = b"", note: Any = None) -> bytes:
    text = json.dumps(note).encode() if note else b""
    return b"".join((HEADER.pack(ticket, len(raw), len(text)), raw, text))
