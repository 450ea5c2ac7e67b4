"""What visitors and operators are told when the disk is full or a service is away."""

import errno
import sys

from django import db
from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

DISK_FULL = "The server's disk is full."
DISK_FAILED = "The server cannot write to its disk, which may be full."
DATABASE_AWAY = "The server's database is not answering."

_RETRY_SECONDS = 10
_PATIENCE_SECONDS = 5


def outage(error: BaseException | None) -> str | None:
    """The cause in words, if the error is no fault of the program's."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    if not isinstance(error, db.OperationalError | db.InterfaceError):
        return None
    sqlite_name = getattr(error.__cause__, "sqlite_errorname", "")
    if sqlite_name == "SQLITE_FULL" or getattr(error.__cause__, "sqlstate", "") == "53100":
        return DISK_FULL
    if sqlite_name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY")):
        return DISK_FAILED
    # SQLite reports a mistake in a query as an operational error too.
    return None if sqlite_name == "SQLITE_ERROR" else DATABASE_AWAY


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`. It touches no database."""
    if (cause := outage(sys.exception())) is None:
        return defaults.server_error(request)
    headers = {"Retry-After": str(_RETRY_SECONDS)}
    if request.path.startswith("/api/"):
        return JsonResponse({"error": cause}, status=503, headers=headers)
    return HttpResponse(render_to_string("503.html", {"cause": cause}), status=503, headers=headers)


def reach_database() -> None:
    """Connect without the pool, which would wait, and then say only that it had waited."""
    connection = db.connection
    if connection.vendor == "postgresql":
        with connection.wrap_database_errors:
            connection.Database.connect(**connection.get_connection_params()).close()  # type: ignore[attr-defined]


def redis_problem() -> str | None:
    if not settings.REDIS_URL:
        return None
    import redis

    patience = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), _PATIENCE_SECONDS)
    try:
        with redis.Redis.from_url(settings.REDIS_URL, **patience) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        return (
            f"Redis does not answer at REDIS_URL: {error} "
            "Until it does, a result can take a second more to reach players on other processes."
        )
    return None
