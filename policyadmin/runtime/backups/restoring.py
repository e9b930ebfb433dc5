"""Putting a backup into an empty database.

The tables are made as they were when the backup was, and filled, in one transaction. The database
is then upgraded like any other, which is why a backup restores in every later release, so long as
no migration that has been released is edited, squashed or removed.
"""

from zipfile import ZipFile

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from policyadmin.ledger.models import LedgerEvent
from policyadmin.reference.product_files import INSTALLER
from policyadmin.refusal import Refusal
from policyadmin.runtime import schema
from policyadmin.runtime.backups import archive, tables
from policyadmin.runtime.backups.archive import Manifest, Table

# What a new home has in it. The built-in products are in the last two, which are judged by who
# recorded the events.
_MADE_BY_INSTALLING = {
    "auth.Permission",
    "contenttypes.ContentType",
    "runtime.Release",
    "ledger.LedgerEvent",
    "reference.Feed",
}


def restore(file: ZipFile, manifest: Manifest) -> None:
    _require_known(manifest)
    with schema.upgrade_lock():
        try:
            _replace_everything(file, manifest)
        except (DataError, IntegrityError, ProgrammingError) as error:
            cause = str(error).partition("\n")[0]
            raise Refusal(
                f"The database refused the backup ({cause}), and is unchanged."
            ) from error
    ContentType.objects.clear_cache()
    schema.bring_up_to_date()


def _require_known(manifest: Manifest) -> None:
    # The same release may have been installed there with a newer Django, or another dependency.
    if unknown := set(manifest.migrations) - MigrationLoader(None).disk_migrations.keys():
        raise Refusal(
            f"The backup needs the migration {'.'.join(min(unknown))}, which this installation "
            "lacks. Upgrade policyadmin and its dependencies to restore it."
        )


@transaction.atomic(durable=True)
def _replace_everything(file: ZipFile, manifest: Manifest) -> None:
    tables.use_portable_settings()
    _drop_empty_tables()
    models = _make_tables(manifest)
    names = [tables.quoted(table.name) for table in manifest.tables]
    # Triggers guard against changes, and these rows are none. Constraints are still checked.
    tables.execute(*(f"ALTER TABLE {name} DISABLE TRIGGER USER" for name in names))
    tables.execute(f"TRUNCATE {', '.join(names)}")  # A migration may have put rows in.
    for table in manifest.tables:
        _fill(table, file)
    tables.execute("SET CONSTRAINTS ALL IMMEDIATE")
    tables.execute(*(f"ALTER TABLE {name} ENABLE TRIGGER USER" for name in names))
    tables.execute(*connection.ops.sequence_reset_sql(no_style(), models))
    tables.execute(f"ANALYZE {', '.join(names)}")


def _drop_empty_tables() -> None:
    models = tables.stored_models(apps)
    names = tables.quoted("django_migrations", *(model._meta.db_table for model in models))
    # Asked first so that a database in use is not held up, and again once nobody can add to it.
    _require_empty(models)
    tables.execute(f"LOCK TABLE {names}")
    _require_empty(models)
    tables.execute(f"DROP TABLE {names}")


def _require_empty(models: list[type[Model]]) -> None:
    used = [
        model
        for model in models
        if model._meta.label not in _MADE_BY_INSTALLING and model._base_manager.exists()
    ]
    if used or LedgerEvent.objects.exclude(recorded_by=INSTALLER).exists():
        table = (used or [LedgerEvent])[0]._meta.db_table
        raise Refusal(
            f"The database is not empty ({table} has rows), and a backup is restored only into an "
            "empty one. Name a new POLICYADMIN_HOME, or a new database in DATABASE_URL."
        )


def _make_tables(manifest: Manifest) -> list[type[Model]]:
    executor = MigrationExecutor(connection)
    graph, wanted = executor.loader.graph, set(manifest.migrations)
    in_order = dict.fromkeys(
        node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf)
    )
    plan = [(graph.nodes[node], False) for node in in_order if node in wanted]
    models = tables.stored_models(executor.migrate([], plan).apps)
    made = {model._meta.db_table: set(tables.columns_of(model)) for model in models}
    if made != {table.name: set(table.columns) for table in manifest.tables}:
        raise Refusal("The backup's tables are not those that its migrations make.")
    return models


def _fill(table: Table, file: ZipFile) -> None:
    with (
        file.open(archive.member(table.name)) as member,
        tables.copying(table.name, table.columns, "FROM STDIN") as copy,
    ):
        while block := member.read(archive.BLOCK_BYTES):
            copy.write(block)
