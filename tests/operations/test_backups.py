"""`gridbid backup` and `gridbid restore`, and the backup that comes before an upgrade."""

import json
import resource
import shutil
import sqlite3
import stat
from contextlib import closing
from zipfile import ZipFile

import httpx
import pytest

from tests.operations.services import query
from tests.operations.sites import (
    STORED,
    bots,
    figures_of,
    gridbid,
    manifest_of,
    new_token,
    refusal,
    rows_of,
    succeed,
    until,
)
from tests.support.server import Server, free_port

BACKUP = STORED[-1] / "backup.zip"
MIGRATE = "from gridbid.server.startup import migrate; migrate()"


@pytest.fixture
def new_site(tmp_path_factory):
    servers = []

    def make(*, stored=False, **env):
        servers.append(server := Server(tmp_path_factory.mktemp("site"), env=env))
        if stored:
            shutil.copytree(STORED[-1], server.data)
        return server

    yield make
    for server in servers:
        server.stop()


def sql(site, statement, *values):
    with closing(sqlite3.connect(site.data / "gridbid.sqlite3", timeout=60)) as database, database:
        return database.execute(statement, values).fetchall()


def tables(site):
    listed = sql(site, "SELECT name FROM sqlite_master WHERE type = 'table'")
    return {name for (name,) in listed} - {"sqlite_sequence", "django_migrations"}


def contents(site):
    return {name: sql(site, f"SELECT * FROM {name} ORDER BY 1") for name in tables(site)}


def altered(path, member, change):
    with ZipFile(BACKUP) as original, ZipFile(path, "w") as copy:
        for name in original.namelist():
            copy.writestr(name, (change if name == member else bytes)(original.read(name)))
    return path


def room_for(size):
    """A limit on the size of files stands in for a full disk, since it needs no privileges."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def test_a_session_that_is_backed_up_on_sqlite_goes_on_on_postgresql(new_site, postgres, tmp_path):
    old = new_site(stored=True).start()
    token, backup = new_token(old), tmp_path / "mid-session.zip"
    database = postgres.new_database()
    new = new_site(DATABASE_URL=database)
    new.port, new.url = old.port, old.url
    cleared = "SELECT COALESCE(MAX(cleared), 0) FROM live_game WHERE periods = 1000"

    with bots(old, old.url, token, players=6, periods=1000) as crowd:
        until(lambda: sql(old, cleared)[0][0] >= 2, "play to begin")
        succeed(old, "backup", backup)
        game = next(row for row in rows_of(backup)["live_game"] if row["periods"] == 1000)
        assert (game["status"], game["cleared"] >= 2) == ("open", True)
        succeed(new, "restore", backup)
        until(lambda: sql(old, cleared)[0][0] > game["cleared"] + 2, "play to go on")
        old.stop()
        new.start()
        until(lambda: query(database, cleared)[0][0] > game["cleared"] + 4, "play to resume")
        end = f"{new.url}/api/v1/sessions/{game['session_id']}/end/"
        httpx.post(end, headers={"Authorization": f"Bearer {token}"}, trust_env=False, timeout=60)
        figures_of(crowd)

    new.python(f"""
        from experiments.live.models import Game, Offer
        from tests.experiments.live.helpers import assert_equals_replay
        assert_equals_replay(Game.objects.get(pk={game["id"]}))
        assert not Offer.objects.filter(timed_out=True)
    """)


def test_every_cell_survives_the_way_to_postgresql_and_back(new_site, postgres, tmp_path):
    first = new_site(stored=True)
    first.python(MIGRATE)
    sql(first, "UPDATE courses_loadfile SET name = ?, choices = 'null'", "🔌 '%s\\\n\u2028")
    sql(first, "UPDATE sqlite_sequence SET seq = 70 WHERE name = 'courses_student'")
    saved = succeed(first, "backup", tmp_path).stdout.strip()
    assert stat.S_IMODE((tmp_path / saved).stat().st_mode) == 0o600
    assert manifest_of(saved)["tables"].keys() == tables(first)

    second = new_site(DATABASE_URL=(database := postgres.new_database()))
    succeed(second, "restore", saved)
    succeed(second, "backup", tmp_path / "second.zip")
    assert rows_of(tmp_path / "second.zip") == rows_of(saved)
    assert query(database, "SELECT nextval('courses_student_id_seq')") == [(71,)]

    third = new_site()
    succeed(third, "restore", tmp_path / "second.zip")

    def parsed(cell):
        return json.loads(cell) if isinstance(cell, str) and cell.startswith(("{", "[")) else cell

    def cells(site):
        return {name: [list(map(parsed, r)) for r in rows] for name, rows in contents(site).items()}

    assert cells(third) == cells(first)
    assert sql(third, "SELECT seq FROM sqlite_sequence WHERE name = 'courses_student'") == [(70,)]
    assert (third.data / "secret-key").read_text() == (first.data / "secret-key").read_text()
    assert "is not empty" in refusal(gridbid(second, "restore", saved))


def test_an_older_site_is_backed_up_before_it_is_migrated(new_site):
    site = new_site(stored=True)
    site.python("""
        from django.core.management import call_command
        call_command("migrate", "api", "zero", verbosity=0)
        call_command("migrate", "axes", "0006", verbosity=0)
    """)
    before = contents(site)
    full = refusal(gridbid(site, "serve", "--port", 0, timeout=120, **room_for(40_000)))
    assert "could not be written" in full
    assert (contents(site), list((site.data / "backups").iterdir())) == (before, [])

    site.python(f"{MIGRATE}; migrate()")
    (backup,) = (site.data / "backups").iterdir()
    assert manifest_of(backup)["tables"].keys() == before.keys() < tables(site)

    later = new_site()
    succeed(later, "restore", backup)
    assert tables(later) == tables(site)
    assert contents(later)["live_offer"] == before["live_offer"]


def test_a_backup_holds_up_no_writer_and_sees_one_moment(new_site, tmp_path):
    site = new_site(stored=True)
    site.python(f"""
        import sqlite3
        from pathlib import Path
        from django.db import connection
        from experiments.operations import backup, rows

        read_rows = rows.read_rows
        def read_after_a_write(model):
            file = connection.settings_dict["NAME"]
            other = sqlite3.connect(file, timeout=0, isolation_level=None)
            other.execute("UPDATE courses_course SET name = 'Changed meanwhile'")
            return read_rows(model)
        rows.read_rows = read_after_a_write
        backup.write_backup(Path({str(tmp_path / "b.zip")!r}))
    """)
    assert sql(site, "SELECT name FROM courses_course") == [("Changed meanwhile",)]
    assert rows_of(tmp_path / "b.zip")["courses_course"][0]["name"] == "Power markets"


def test_text_that_postgresql_cannot_hold_is_marked(new_site, postgres, tmp_path):
    def spoil(line):
        row = json.loads(line)
        columns = manifest_of(BACKUP)["tables"]["courses_loadfile"]["columns"]
        row[columns.index("name")] = "a\0b"
        row[columns.index("choices")] = json.dumps(["\0", "\ud800", "🔌", "\\u0000"])
        return json.dumps(row)

    site = new_site(DATABASE_URL=(database := postgres.new_database()))
    succeed(site, "restore", altered(tmp_path / "b.zip", "tables/courses_loadfile.jsonl", spoil))
    assert query(database, "SELECT name, choices FROM courses_loadfile") == [
        ("a\ufffdb", ["\ufffd", "\ufffd", "🔌", "\\u0000"])
    ]


def test_a_restore_that_fails_leaves_the_database_empty(new_site, postgres, tmp_path):
    cut = altered(tmp_path / "cut.zip", "tables/live_seat.jsonl", lambda _: b"")
    on_postgres = new_site(DATABASE_URL=(database := postgres.new_database()))
    assert "is damaged (live_seat has 0 rows" in refusal(gridbid(on_postgres, "restore", cut))
    assert query(database, "SELECT * FROM pg_tables WHERE schemaname = 'public'") == []

    site = new_site()
    assert "may be full" in refusal(gridbid(site, "restore", BACKUP, **room_for(200_000)))
    assert tables(site) == set()
    assert not list(site.data.glob(".*"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:100], "is not a Gridbid backup"),
        (lambda text: text.replace(b'"format": 1', b'"format": 99'), "from a newer Gridbid"),
        (lambda text: text.replace(b"0001_initial", b"0999_to_come"), "from a newer Gridbid"),
    ],
    ids=["cut short", "newer format", "newer migrations"],
)
def test_a_file_that_cannot_be_restored_makes_no_site(new_site, tmp_path, change, message):
    site, file = new_site(), altered(tmp_path / "b.zip", "manifest.json", change)
    assert message in refusal(gridbid(site, "restore", file))
    assert not (site.data / "gridbid.sqlite3").exists()


def test_nothing_is_overwritten_or_made_up(new_site, tmp_path):
    site = new_site(stored=True)
    (site.data / "secret-key").write_text(key := "k" * 50)
    before = contents(site)
    assert "exists already" in refusal(gridbid(site, "backup", site.data / "gridbid.sqlite3"))
    assert "is not empty" in refusal(gridbid(site, "restore", BACKUP))
    assert (contents(site), (site.data / "secret-key").read_text()) == (before, key)
    assert "There is no site" in refusal(gridbid(site, "backup", "--data", tmp_path))
    assert list(tmp_path.iterdir()) == []


def test_a_database_of_a_newer_release_is_left_alone(new_site):
    site = new_site(stored=True)
    sql(site, "INSERT INTO django_migrations VALUES (9999, 'live', '0999_to_come', '2030-01-01')")
    assert "from a newer Gridbid" in refusal(gridbid(site, "serve", "--port", 0, timeout=120))


def test_a_missing_postgresql_is_named_without_its_password(new_site):
    site = new_site(DATABASE_URL=f"postgresql://u:hush-hush@127.0.0.1:{free_port()}/lab")
    said = refusal(gridbid(site, "serve", "--port", 0, timeout=120))
    assert "The database lab cannot be used" in said
    assert ("Connection refused" in said, "hush" in said) == (True, False)
