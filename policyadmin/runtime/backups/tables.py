"""What backing up and restoring share: which tables there are, and how their rows are spelled."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.apps.registry import Apps
from django.conf import settings
from django.db import connection
from django.db.models import Model
from django.utils.crypto import salted_hmac
from psycopg import Copy

# Settings that a server may have changed, and that would alter or cut short a COPY.
_SETTINGS = {
    "IntervalStyle": "postgres",
    "extra_float_digits": "3",
    "bytea_output": "hex",
    "statement_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
}


def stored_models(apps: Apps) -> list[type[Model]]:
    """Every app's, so that a new table is backed up without anyone having to remember it."""
    models = apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def columns_of(model: type[Model]) -> list[str]:
    fields = model._meta.local_concrete_fields
    return [str(field.column) for field in fields if not field.generated]


def quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


def execute(*statements: str) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def use_portable_settings() -> None:
    execute(*(f"SET LOCAL {name} = '{value}'" for name, value in _SETTINGS.items()))


@contextmanager
def copying(table: str, columns: Sequence[str], direction: str) -> Iterator[Copy]:
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY {quoted(table)} ({quoted(*columns)}) {direction}") as copy,
    ):
        yield copy


def field_key_check() -> str:
    return salted_hmac("backup", "field key", settings.FIELD_KEY, algorithm="sha256").hexdigest()
