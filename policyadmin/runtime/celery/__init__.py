"""The Celery app. A message only ever means "go and work": what is due lives in PostgreSQL."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery, Task, signals
from django.conf import settings
from django.db import close_old_connections
from kombu import Connection
from kombu.exceptions import OperationalError as BrokerError

from policyadmin.runtime.celery.presence import Presence, key_prefix
from policyadmin.runtime.celery.schedule import beat_schedule

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "policyadmin.runtime.settings")


def _configuration() -> dict[str, Any]:
    return {
        "broker_url": settings.BROKER_ADDRESS,
        "broker_transport_options": {
            "global_keyprefix": key_prefix(),
            "socket_timeout": 30,
            # Otherwise a worker whose broker dies during a task fails to acknowledge it, and never
            # takes another. The price is that a killed worker's message is lost, which is harmless.
            "ack_emulation": False,
        },
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "accept_content": ["json"],
        "task_serializer": "json",
        "task_default_queue": "cycle",
        "task_routes": {
            "policyadmin.notices.*": {"queue": "notices"},
            "policyadmin.intake.*": {"queue": "intake"},
        },
        "task_ignore_result": True,
        "task_acks_late": True,
        "task_reject_on_worker_lost": True,
        "worker_prefetch_multiplier": 1,
        "worker_max_memory_per_child": settings.WORKER_MEMORY_MB * 1024,
        "worker_lost_wait": 1.0,
        # Celery would connect afresh for each task. `_check_connection` keeps Django's own rules.
        "CELERY_DB_REUSE_MAX": 1000,
        "worker_enable_remote_control": False,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "beat_schedule": beat_schedule(),
        "timezone": settings.TIME_ZONE,
    }


@signals.setup_logging.connect
def _keep_django_logging(**_: object) -> None:
    """Celery leaves logging alone if anything at all listens to this signal."""


@signals.task_prerun.connect
def _check_connection(task: Task, **_: object) -> None:
    if not task.request.is_eager:
        close_old_connections()


@signals.worker_process_init.connect
def _collect_garbage_seldom(**_: object) -> None:
    """A chunk keeps 100,000 small objects alive, which the collector would walk again and again."""
    gc.freeze()
    gc.set_threshold(100_000)


app = Celery("policyadmin")
app.add_defaults(_configuration)
app.autodiscover_tasks()
app.steps["consumer"].add(Presence)
app.set_default()  # Or threads other than this one would get an unconfigured app.


@contextmanager
def broker_connection() -> Iterator[Connection]:
    """A connection that raises `BrokerError` at once, where the app's own would keep trying."""
    from redis import RedisError  # Slow to load, and most commands never need it.

    try:
        with app.connection_for_write(transport_options={"max_retries": 0}) as broker:
            yield broker.ensure_connection(max_retries=0)
    except RedisError as error:
        raise BrokerError(str(error)) from error
