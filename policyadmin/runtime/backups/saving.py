"""Writing a backup. It blocks nobody but an upgrade."""

from io import BufferedWriter
from pathlib import Path
from zipfile import ZipFile

import msgspec
from django.apps import apps
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from policyadmin.refusal import Refusal
from policyadmin.runtime import schema
from policyadmin.runtime.backups import archive, tables
from policyadmin.runtime.backups.archive import Manifest, Table


def back_up(path: Path, *, overwrite: bool = False) -> Manifest:
    """Every table as it stood at one instant."""
    models = tables.stored_models(apps)
    with archive.creating(path, overwrite=overwrite) as file, transaction.atomic(durable=True):
        tables.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        tables.use_portable_settings()
        # TRUNCATE and ALTER TABLE would show through the snapshot, which the next query takes.
        names = tables.quoted(*(model._meta.db_table for model in models))
        tables.execute(f"LOCK TABLE {names} IN ACCESS SHARE MODE")
        manifest = Manifest(
            format=archive.FORMAT,
            release=schema.VERSION,
            made_at=timezone.now(),
            migrations=_applied_migrations(),
            tables=[_save(model, file) for model in models],
            field_key_check=tables.field_key_check(),
        )
        file.writestr(archive.MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))
    return manifest


def _applied_migrations() -> list[tuple[str, str]]:
    loader = MigrationLoader(connection)
    if unknown := loader.applied_migrations.keys() - loader.disk_migrations.keys():
        raise Refusal(
            f"The database has a migration that this release lacks ({'.'.join(min(unknown))}), so "
            "the backup would be incomplete. Make it with the release that last upgraded it."
        )
    return sorted(loader.applied_migrations)


def _save(model: type[Model], file: ZipFile) -> Table:
    name, columns, rows = model._meta.db_table, tables.columns_of(model), 0
    with (
        file.open(archive.member(name), "w", force_zip64=True) as member,
        BufferedWriter(member, archive.BLOCK_BYTES) as buffer,
        tables.copying(name, columns, "TO STDOUT") as copy,
    ):
        for row in copy:
            buffer.write(row)
            rows += 1
    return Table(name, columns, rows)
