"""Bringing a database up to the installed code, on first use and after an upgrade."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import connection

import policyadmin
from policyadmin.refusal import Refusal
from policyadmin.runtime.models import Release

UPGRADE_LOCK = int.from_bytes(b"upgrade")


def bring_up_to_date() -> None:
    """Costs two small queries when there is nothing to do. Safe to run twice, or at once."""
    fingerprint = _fingerprint()
    if _is_installed(fingerprint):
        return
    # This loads all the contract rules, which some commands have no other use for.
    from policyadmin.reference.product_files import install_built_in

    with upgrade_lock():
        if not _is_installed(fingerprint):
            _require_right_to_migrate()
            call_command("migrate", interactive=False, verbosity=0)
            install_built_in()
            # Written last, so that the next command finishes an upgrade that was cut short.
            Release.objects.create(fingerprint=fingerprint)


def _require_right_to_migrate() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_schema_privilege(current_schema(), 'CREATE')")
        if not cursor.fetchone()[0]:
            raise Refusal(
                "The user in DATABASE_URL may not create tables. Make it the database's owner."
            )


def _fingerprint() -> str:
    """Changes when a migration is added or a built-in product file is edited."""
    digest = hashlib.sha256()
    for app in apps.get_app_configs():
        for migration in sorted(Path(app.path).glob("migrations/[0-9]*.py")):
            digest.update(f"{app.label}.{migration.stem}\n".encode())
    for product in sorted(Path(policyadmin.__file__).parent.rglob("*.toml")):
        digest.update(product.read_bytes())
    return digest.hexdigest()


def _is_installed(fingerprint: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass(%s)", [Release._meta.db_table])
        (table,) = cursor.fetchone()
    return table is not None and Release.objects.filter(fingerprint=fingerprint).exists()


@contextmanager
def upgrade_lock() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [UPGRADE_LOCK])
    try:
        yield
    finally:
        # Ending the session frees the lock whatever state a failure has left the connection in.
        connection.close()
