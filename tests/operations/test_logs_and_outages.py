import errno
import json
import logging
import sqlite3
import sys
from contextlib import closing

import pytest
from django.db import connection
from django.test import Client

from experiments.api import plumbing
from experiments.live.models import new_token
from experiments.operations import outages
from experiments.operations.logs import JsonFormatter, TextFormatter, scrub
from gridbid.environment import read_environment
from market.errors import InputError
from tests.support.server import free_port


@pytest.mark.parametrize(
    ("text", "scrubbed"),
    [
        ("Internal Server Error: /s/short/", "Internal Server Error: /s/<token>/"),
        ("uri=/a/BCDFGHJK?name=Ada clientproto", "uri=/a/<code>/ clientproto"),
        ("Gone: /join/?code=BCDFGH", "Gone: /join/"),
        ("b'/play/0123abcd/socket'", "b'/play/<key>/socket'"),
        ("at https://a.example/reset/MQ/c-1/", "at https://a.example/reset/<uidb64>/<token>/"),
        ("Failed to send to ada.o'neil+x@example.edu", "Failed to send to <e-mail>"),
        ("redis://:hush@cache:6379 is away", "redis://cache:6379 is away"),
        ("Bearer gridbid_xK3v9-aaaaaaaaaaaaaaaaaaaaa", "Bearer <token>"),
        ("from 192.0.2.7:5555 and 2001:db8::1", "from <address>:5555 and <address>"),
        *[(same, same) for same in ("127.0.0.1 at 12:30:05", "Job 7 (a.write_on_request) failed")],
    ],
)
def test_what_is_private_is_left_out(text, scrubbed):
    assert scrub(text) == scrubbed


@pytest.mark.parametrize("formatter", [TextFormatter(), JsonFormatter()])
def test_an_exception_keeps_its_stack_and_loses_what_was_typed(formatter):
    name, token = "Ada Lovelace", new_token()
    try:
        try:
            int(name)
        except ValueError as error:
            raise KeyError(token) from error
    except KeyError:
        record = logging.makeLogRecord({"msg": f"Error: /p/{token}/", "exc_info": sys.exc_info()})
    line = formatter.format(record)
    assert all(part in line for part in ("ValueError", "KeyError", "int(name)", "/p/<token>/"))
    assert not any(secret in line for secret in (name, token))
    if isinstance(formatter, JsonFormatter):
        assert json.loads(line).keys() == {"time", "level", "logger", "process", "message", "error"}
        assert "\n" not in line


def test_a_full_database_is_explained_and_keeps_what_it_had(transactional_db, course, owner):
    owner.raise_request_exception = False
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA max_page_count = 1")
    try:
        pages = (owner.post("/courses/", {"name": "x" * 100}) for _ in range(500))
        made, page = next(each for each in enumerate(pages) if each[1].status_code != 302)
    finally:
        connection.close()
    assert (page.status_code, "disk is full" in page.text) == (503, True)
    assert course.owner.owned_courses.count() == 1 + made


@pytest.mark.parametrize(
    ("error", "status"), [(OSError(errno.ENOSPC, "No space"), 503), (ZeroDivisionError(), 500)]
)
def test_the_api_tells_an_outage_from_a_bug(db, monkeypatch, error, status):
    def fail(_):
        raise error

    monkeypatch.setattr(plumbing, "holder_of", fail)
    client = Client(raise_request_exception=False, headers={"Authorization": "Bearer x"})
    response = client.get("/api/v1/courses/")
    assert response.status_code == status
    assert status == 500 or response.json() == {"error": outages.DISK_FULL}


def test_a_mistaken_query_is_no_outage():
    with (
        closing(sqlite3.connect(":memory:")) as database,
        pytest.raises(Exception, match="no such table") as raised,
        connection.wrap_database_errors,
    ):
        database.execute("SELECT * FROM nothing_here")
    assert outages.outage(raised.value) is None


def test_a_missing_redis_is_named(settings):
    assert outages.redis_problem() is None
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}"
    assert "Redis does not answer at REDIS_URL" in outages.redis_problem()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"GRIDBID_EMAIL_URL": "smtp://mail.example.edu"}, "set GRIDBID_URL too"),
        ({"GRIDBID_EMAIL_URL": "mail.example.edu"}, "must look like smtp"),
        ({"DATABASE_URL": "postgresql://u:hush/hush@db/lab"}, "write / as %2F"),
        ({"GRIDBID_LOG_FORMAT": "xml"}, "GRIDBID_LOG_FORMAT cannot be used"),
    ],
)
def test_a_bad_setting_is_explained(variables, message):
    with pytest.raises(InputError, match=message) as raised:
        read_environment(variables)
    assert "hush" not in str(raised.value)


def test_a_missing_client_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg_pool", None)
    with pytest.raises(InputError, match="'servers' extra"):
        read_environment({"DATABASE_URL": "postgresql:///lab"})
