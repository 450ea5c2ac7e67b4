"""Turns an agent's exceptions and odd replies into plain data that its author can act on."""

import errno
import math
from collections.abc import Collection, Mapping
from itertools import islice
from numbers import Real
from typing import Any

MESSAGE_LENGTH = 500
_MOST_ITEMS = 2001
_DEEPEST = 4

_RULES = (
    "An agent can only read its own files: it cannot write files, use the network, "
    "or start or signal processes and threads."
)
_LIBRARIES = "An agent may import the standard library, NumPy, SciPy, pandas and scikit-learn."


def place(error: BaseException, files: Collection[str]) -> tuple[str, int] | None:
    """The last line of the agent's own code that the error passed through."""
    if isinstance(error, SyntaxError) and error.filename in files and error.lineno:
        return str(error.filename), error.lineno
    found, step = None, error.__traceback__
    while step is not None:
        if step.tb_frame.f_code.co_filename in files:
            found = step.tb_frame.f_code.co_filename, step.tb_lineno
        step = step.tb_next
    return found


def describe(error: BaseException, files: Collection[str], folder: str) -> str:
    try:
        text = (error.msg if isinstance(error, SyntaxError) else str(error))[:MESSAGE_LENGTH]
    except Exception:
        text = ""
    cause = f"{type(error).__name__}: {text.replace(folder, '.')}".removesuffix(": ")
    if isinstance(error, SystemExit):
        cause = "the code called exit(); return an offer instead"
    elif isinstance(error, EOFError):
        cause += ". Nobody can answer input() in a game."
    elif isinstance(error, ModuleNotFoundError):
        cause += f". {_LIBRARIES}"
    elif _is_refusal(error) or "can't start new thread" in text:
        cause += f". {_RULES}"
    if where := place(error, files):
        return f"{where[0]}, line {where[1]}: {cause}"
    return cause


def _is_refusal(error: BaseException) -> bool:
    code = getattr(getattr(error, "reason", error), "errno", None)
    return code in (errno.EPERM, errno.EACCES) or type(error).__name__ == "gaierror"


def plain(value: Any, depth: int = 0) -> Any:
    """`value` as tuples, dicts, floats, text and None, cut to a modest size."""
    if value is None or type(value) in (float, bool):
        return value
    if isinstance(value, str):
        return value[:80]
    if type(value) not in (list, tuple) and hasattr(value, "tolist") and depth <= _DEEPEST:
        value = value.tolist()
        if type(value) is not list:
            return plain(value, depth + 1)
    if isinstance(value, list | tuple | range) and depth < _DEEPEST:
        return tuple([plain(item, depth + 1) for item in value[:_MOST_ITEMS]])
    if isinstance(value, Real) or type(value).__name__ == "Decimal":
        try:
            return float(value)
        except OverflowError:
            return math.inf
    if isinstance(value, Mapping) and depth < _DEEPEST:
        items = islice(value.items(), _MOST_ITEMS)
        return {str(key)[:80]: plain(item, depth + 1) for key, item in items}
    return f"<{type(value).__name__[:80]}>"
