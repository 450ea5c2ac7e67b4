"""Log lines, as text or JSON, that hold no tokens and no personal data.

Addresses are written as their routes. An exception is written as its type and its stack, and
with its message only where that cannot quote what somebody typed or uploaded.
"""

import json
import logging
import re
import traceback
from collections.abc import Iterator
from datetime import UTC, datetime

from django import db
from django.apps import apps
from django.core.exceptions import RequestAborted
from django.urls import Resolver404, resolve

from experiments.operations.outages import outage

_PLAIN_SPOKEN = (db.OperationalError, db.InterfaceError, ImportError, AttributeError, NameError)
_LONGEST_MESSAGE = 4000

_PATH = re.compile(
    r"(?<![\w/])(?P<site>https?://[^/\s]+)?(?P<path>/(?!/)[\w./%~-]*)(?:\?[^\s'\"]*)?"
)
_PRIVATE = {
    r"(?<=://)[^/\s]+@": "",
    r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)+": "<e-mail>",
    # Long, and with a digit or capitals in it, unlike a name in the code.
    r"(?<![\w-])(?=[\w-]*(?:\d|[A-Z]{2}))[\w-]{22,}": "<token>",
    r"\b(?!127\.)\d{1,3}(?:\.\d{1,3}){3}\b": "<address>",
    r"\b[0-9a-f]{1,4}(?:(?::[0-9a-f]{1,4}){7}|(?::[0-9a-f]{1,4})*::[0-9a-f:]+)\b": "<address>",
}


def scrub(text: str) -> str:
    text = _PATH.sub(_as_route, text[:_LONGEST_MESSAGE])
    for pattern, replacement in _PRIVATE.items():
        text = re.sub(pattern, replacement, text)
    return text


def _as_route(found: re.Match[str]) -> str:
    path = found["path"]
    for candidate in (path, path.rstrip("./") + "/") if apps.ready else ():
        try:
            path = "/" + re.sub(r"<\w+:", "<", resolve(candidate).route)
            break
        except Resolver404:
            # A socket's address, or a mistyped one, still holds the session's key.
            path = re.sub(r"^/play/[^/]+", "/play/<key>", path)
    return f"{found['site'] or ''}{path}"


def _describe(error: BaseException) -> Iterator[str]:
    """The chain of causes, the first of them first."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or (None if link.__suppress_context__ else link.__context__)
    for each in reversed(chain):
        yield "Traceback (most recent call last):\n"
        yield from traceback.format_tb(each.__traceback__)
        yield f"{_headline(each)}\n"


def _headline(error: BaseException) -> str:
    name = type(error).__name__
    if isinstance(error, OSError) and isinstance(error.strerror, str):
        return f"{name}: {scrub(error.strerror)}"
    return f"{name}: {scrub(str(error))}" if isinstance(error, _PLAIN_SPOKEN) else name


def _fields(record: logging.LogRecord) -> dict[str, str | int]:
    fields: dict[str, str | int] = {"message": scrub(record.getMessage())}
    if isinstance(status := getattr(record, "status_code", None), int):
        fields["status"] = status
    if record.exc_info and (error := record.exc_info[1]):
        if cause := outage(error):
            fields["error"] = f"{cause} ({_headline(error)})"
        else:
            fields["error"] = "".join(_describe(error)).rstrip()
    return fields


class NotADeparture(logging.Filter):
    """A visitor who leaves just as an answer ends is reported by asyncio as an error."""

    def filter(self, record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], RequestAborted))


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = _fields(record)
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {fields['message']}"
        return f"{line}\n{fields['error']}" if "error" in fields else line


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        origin = {"time": moment, "level": record.levelname, "logger": record.name}
        return json.dumps(origin | {"process": record.process} | _fields(record))
