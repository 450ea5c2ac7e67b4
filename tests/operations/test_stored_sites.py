"""Data that an earlier release wrote opens whole: as a folder, and from a backup on PostgreSQL."""

import shutil

import pytest

from tests.operations.sites import STORED, succeed
from tests.support.server import Server

OPEN = """
    from pathlib import Path
    from gridbid.server.startup import migrate
    from tests.operations.stored_site import open_whole
    migrate()
    open_whole(Path({!r}))
"""
each_stored = pytest.mark.parametrize("stored", STORED, ids=lambda folder: folder.name)


def test_there_is_a_stored_site():
    assert STORED


@each_stored
def test_the_folder_opens(stored, tmp_path):
    site = Server(tmp_path, env={"GRIDBID_ALLOWED_HOSTS": "testserver"})
    shutil.copytree(stored, site.data)
    site.python(OPEN.format(str(stored)))


@each_stored
def test_its_backup_opens_on_postgresql(stored, tmp_path, postgres):
    env = {"GRIDBID_ALLOWED_HOSTS": "testserver", "DATABASE_URL": postgres.new_database()}
    site = Server(tmp_path, env=env)
    succeed(site, "restore", stored / "backup.zip")
    site.python(OPEN.format(str(stored)))
