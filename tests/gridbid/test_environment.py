import json
import os
import re
import stat
import subprocess
import sys

import pytest

from gridbid.environment import (
    Environment,
    prepare_data_folder,
    read_environment,
    secret_key,
    variable_name,
)
from market.errors import InputError
from tests.support.server import ROOT


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://gridbid:hunter2@db/gridbid"),
        ("REDIS_URL", "hunter2"),
        ("GRIDBID_URL", "https://example.edu/hunter2"),
        ("GRIDBID_SECRET_KEY", "hunter2"),
        ("GRIDBID_TIME_ZONE", "../hunter2"),
        ("GRIDBID_DEBUG", "hunter2"),
        ("GRIDBID_LOG_LEVEL", "hunter2"),
        ("GRIDBID_TOURNAMENT_WORKERS", "0"),
    ],
)
def test_a_bad_variable_is_named_and_its_value_is_not(name, value):
    with pytest.raises(InputError, match=f"^{name} cannot be used") as refusal:
        read_environment({name: value})
    assert "hunter2" not in str(refusal.value)


def test_values_are_read_as_people_write_them():
    environment = read_environment(
        {
            "GRIDBID_ALLOWED_HOSTS": "a.example.edu, b.example.edu,",
            "GRIDBID_URL": "https://Gridbid.Example.edu/",
            "GRIDBID_LOG_LEVEL": "info",
            "DATABASE_URL": " ",
        }
    )
    assert environment.allowed_hosts == ("a.example.edu", "b.example.edu")
    assert environment.url == "https://gridbid.example.edu"
    assert (environment.log_level, environment.database_url) == ("INFO", "")


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    environment = read_environment({"GRIDBID_DATA": str(tmp_path / "new" / "data")})
    prepare_data_folder(environment)
    key = secret_key(environment)
    prepare_data_folder(environment)
    assert secret_key(environment) == key
    assert len(key) >= 50
    assert stat.S_IMODE(environment.data.stat().st_mode) == 0o700
    assert stat.S_IMODE(environment.secret_key_file.stat().st_mode) == 0o600


def test_a_data_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"data folder .* cannot be used"):
        prepare_data_folder(read_environment({"GRIDBID_DATA": str(tmp_path / "file" / "data")}))


def settings_under(folder, names, **variables):
    show = f"import json, gridbid.settings as s; print(json.dumps([vars(s)[n] for n in {names}]))"
    environment = {"PYTHONPATH": str(ROOT), "PATH": os.environ["PATH"], **variables}
    command = [sys.executable, "-c", show]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment))


def test_the_defaults_are_safe_and_importing_them_makes_no_folder(tmp_path):
    debug, hosts = settings_under(tmp_path, ["DEBUG", "ALLOWED_HOSTS"])
    assert (debug, hosts) == (False, ["localhost", "127.0.0.1", "[::1]"])
    assert list(tmp_path.iterdir()) == []


def test_an_https_address_turns_on_secure_cookies(tmp_path):
    names = ["SESSION_COOKIE_SECURE", "CSRF_COOKIE_SECURE", "ALLOWED_HOSTS"]
    *secure, hosts = settings_under(tmp_path, names, GRIDBID_URL="https://gridbid.example.edu")
    assert secure == [True, True]
    assert "gridbid.example.edu" in hosts


def test_every_variable_is_documented():
    documented = set(re.findall(r"`([A-Z_]+)`", (ROOT / "docs" / "settings.md").read_text()))
    assert set(map(variable_name, Environment.model_fields)) <= documented
