"""Bringing a database up to the installed code, and keeping older code away from it."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from packaging.version import Version

import policyadmin
from policyadmin.refusal import Refusal
from policyadmin.runtime.models import Release

VERSION = version("policyadmin")
UPGRADE_LOCK = int.from_bytes(b"upgrade")


def bring_up_to_date() -> None:
    """Costs a few small queries when there is nothing to do. Safe to run twice, or at once."""
    migrations = _shipped_migrations()
    fingerprint = _fingerprint(migrations)
    if _is_installed(fingerprint, migrations):
        return
    # This loads all the contract rules, which some commands have no other use for.
    from policyadmin.notices.upgrading import count_earlier_warnings
    from policyadmin.policies.upgrading import adopt_present_rules
    from policyadmin.reference.product_files import install_built_in

    with upgrade_lock():
        if not _is_installed(fingerprint, migrations):
            _require_right_to_migrate()
            call_command("migrate", interactive=False, verbosity=0)
            install_built_in()
            adopt_present_rules()
            count_earlier_warnings()
            # Written last, so that the next command finishes an upgrade that was cut short.
            Release.objects.create(version=VERSION, fingerprint=fingerprint)


def is_newer(release: str) -> bool:
    return Version(release) > Version(VERSION)


@contextmanager
def upgrade_lock() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [UPGRADE_LOCK])
    try:
        yield
    finally:
        # Ending the session frees the lock whatever state a failure has left the connection in.
        connection.close()


def _shipped_migrations() -> set[tuple[str, str]]:
    """By their files' names, as importing them would slow every command."""
    return {
        (app.label, migration.stem)
        for app in apps.get_app_configs()
        for migration in Path(app.path).glob("migrations/[0-9]*.py")
    }


def _fingerprint(migrations: set[tuple[str, str]]) -> str:
    digest = hashlib.sha256(f"{VERSION} {sorted(migrations)}".encode())
    for product in sorted(Path(policyadmin.__file__).parent.rglob("*.toml")):
        digest.update(product.read_bytes())
    return digest.hexdigest()


def _is_installed(fingerprint: str, migrations: set[tuple[str, str]]) -> bool:
    """Refuses a database that newer code has upgraded, or begun to: this code could misread it."""
    if not _rows("SELECT to_regclass(%s)", Release._meta.db_table)[0][0]:
        return False
    last = Release.objects.order_by("id").last()
    if last and is_newer(last.version):
        raise _upgraded(f"to policyadmin {last.version}")
    ours = [app.label for app in apps.get_app_configs() if app.name.startswith("policyadmin.")]
    applied = _rows("SELECT app, name FROM django_migrations WHERE app = ANY(%s)", ours)
    if unknown := set(applied) - migrations:
        raise _upgraded(f"by the migration {'.'.join(min(unknown))}")
    return last is not None and last.fingerprint == fingerprint


def _upgraded(how: str) -> Refusal:
    return Refusal(
        f"The database has been upgraded {how}, and policyadmin {VERSION} cannot use it. Install "
        "the newer release, or restore a backup from before the upgrade into an empty database."
    )


def _require_right_to_migrate() -> None:
    if not _rows("SELECT has_schema_privilege(current_schema(), 'CREATE')")[0][0]:
        raise Refusal(
            "The user in DATABASE_URL may not create tables. Make it the database's owner."
        )


def _rows(query: str, *values: Any) -> list[tuple]:
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return cursor.fetchall()
