from importlib import import_module

from django.apps import AppConfig


class RuntimeConfig(AppConfig):
    name = "policyadmin.runtime"

    def ready(self) -> None:
        # Every room's `shared_task` must find this app, and not Celery's default one.
        import_module("policyadmin.runtime.celery")
