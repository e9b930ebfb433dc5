from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created


class RuntimeConfig(AppConfig):
    name = "policyadmin.runtime"

    def ready(self) -> None:
        # Every package's `shared_task` must find this app, and not Celery's default one.
        import_module("policyadmin.runtime.celery")
        connection_created.connect(_use_iso_dates)


def _use_iso_dates(connection: Any, **_: object) -> None:
    """The driver reads no other style, whichever an operator's server has been given."""
    if not connection.connection.info.parameter_status("DateStyle").startswith("ISO"):
        connection.connection.execute("SET DateStyle = ISO")
