"""The real settings, on a temporary data folder and a database file of its own."""

import atexit
import os
import shutil
import tempfile

# A developer's own server must never be the one under test.
for _name in list(os.environ):
    if _name.startswith("GRIDBID_") or _name in {"DATABASE_URL", "REDIS_URL"}:
        del os.environ[_name]

_folder = tempfile.mkdtemp(prefix="gridbid-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["GRIDBID_DATA"] = _folder

from gridbid.settings import *  # noqa: E402, F403
from gridbid.settings import DATABASES  # noqa: E402

# A file, not memory, so that threads meet the same locking as in production.
DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
TOURNAMENT_WORKERS = 1
