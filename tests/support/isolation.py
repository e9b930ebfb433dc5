"""Keeping the tests away from the user's own home, settings and data."""

import atexit
import os
import secrets
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.home import Home

# xdist's workers inherit the environment that `isolate` changed, so the original is kept in it.
_GIVEN = "TESTS_GIVEN_DATABASE_URL"


def isolate() -> None:
    os.environ.setdefault(_GIVEN, os.environ.get("DATABASE_URL", ""))
    for name in [name for name in os.environ if name.startswith("POLICYADMIN_")]:
        del os.environ[name]
    os.environ["TZ"] = "UTC"  # A test that depends on the zone sets its own.
    folder = tempfile.mkdtemp(prefix="policyadmin-tests-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["POLICYADMIN_HOME"] = folder
    Home.current().make_keys()
    os.environ["DATABASE_URL"] = new_database_url()


def given_database_url() -> str:
    """The DATABASE_URL that pytest was run with. Tests make their own databases beside it."""
    return os.environ[_GIVEN]


def server_url() -> str:
    return given_database_url() or Postgres(Home.current()).url


def new_database_url() -> str:
    return urlsplit(server_url())._replace(path=f"/test_{secrets.token_hex(8)}").geturl()


def database_name(url: str) -> str:
    return Path(urlsplit(url).path).name
