"""Keeping an unfinished run supplied with messages, and noticing one that has failed or is late."""

import logging
import time
from collections.abc import Callable
from typing import Any, NoReturn

from django.db import connection
from django.utils import timezone

from policyadmin.cycle import alarms, runs, tasks
from policyadmin.runtime.celery import broker_connection, presence

logger = logging.getLogger(__name__)

WATCH_SECONDS = 2
# How often the health of the cycle is judged, and a run that has failed is tried again.
REVIEW_SECONDS = 60


def resume() -> None:
    """Leave a message waiting for each worker.

    A message is lost with the worker or broker that held it, and a worker that finds the last
    policies locked sends no next one. Counting what waits keeps an unserved queue from growing.
    """
    runs.evict_abandoned()
    wanted = max(1, presence.live_workers("cycle"))
    with broker_connection() as broker:
        channel: Any = broker.default_channel
        waiting = channel.queue_declare("cycle").message_count
        for _ in range(wanted - waiting):
            tasks.work.apply_async(producer=broker.Producer(), retry=False)


def watch(*, retry_failed: bool = True) -> None:
    """Resume an unfinished run. It never starts one: the next night's run catches up."""
    run = runs.unfinished().first()
    presence.touch_heartbeat()
    if run and (retry_failed or not run.failed):
        resume()


def keep_watch() -> NoReturn:
    """This is no task, because it has the most to do when no task can run."""
    review_at = 0.0
    while True:
        if reviewing := time.monotonic() >= review_at:
            review_at = time.monotonic() + REVIEW_SECONDS
            _survive(alarms.sound, timezone.now())
        _survive(watch, retry_failed=reviewing)
        time.sleep(WATCH_SECONDS)


def _survive(step: Callable[..., None], *arguments: object, **options: object) -> None:
    try:
        step(*arguments, **options)
    except Exception:
        logger.warning("The watch over the cycle failed, and will keep trying.", exc_info=True)
        connection.close()
