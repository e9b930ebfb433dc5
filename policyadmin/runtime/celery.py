"""The Celery app. A message only ever means "go and work": what is due lives in PostgreSQL."""

import hashlib
import os
from typing import Any

from celery import Celery, signals
from django.conf import settings

QUEUES = ("cycle", "notices")

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "policyadmin.runtime.settings")


def key_prefix() -> str:
    """Keeps apart the messages of databases that share a broker."""
    database = settings.DATABASES["default"]
    place = database | {key.upper(): value for key, value in database["OPTIONS"].items()}
    address = f"{place['HOST']}:{place['PORT'] or 5432}/{place['NAME']}"
    return f"policyadmin:{hashlib.sha256(address.encode()).hexdigest()[:12]}:"


def _configuration() -> dict[str, Any]:
    return {
        "broker_url": settings.BROKER_ADDRESS,
        "broker_transport_options": {"global_keyprefix": key_prefix(), "socket_timeout": 30},
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "accept_content": ["json"],
        "task_serializer": "json",
        "task_default_queue": "cycle",
        "task_routes": {"policyadmin.notices.*": {"queue": "notices"}},
        "task_ignore_result": True,
        "task_acks_late": True,
        "task_reject_on_worker_lost": True,
        "worker_prefetch_multiplier": 1,
        "worker_max_memory_per_child": settings.WORKER_MEMORY_MB * 1024,
        "worker_enable_remote_control": False,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "timezone": settings.TIME_ZONE,
    }


@signals.setup_logging.connect
def _keep_django_logging(**_: object) -> None:
    """Celery leaves logging alone if anything at all listens to this signal."""


app = Celery("policyadmin")
app.add_defaults(_configuration)
app.autodiscover_tasks()
app.set_default()  # Or threads other than this one would get an unconfigured app.
