"""Which workers are alive, without pinging them.

A worker holds a PostgreSQL advisory lock for each queue that it is consuming. The lock goes when
the worker does, however it ends, and counting locks takes one query.
"""

import hashlib
import logging
import zlib
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg
from celery import bootsteps
from django.conf import settings
from django.db import connection

HEARTBEAT_SECONDS = 3
# PostgreSQL ends the session of a worker that hangs, or whose machine vanishes, after this long.
SILENCE_SECONDS = 60

logger = logging.getLogger(__name__)


def key_prefix() -> str:
    """Keeps apart the messages of databases that share a broker."""
    database = settings.DATABASES["default"]
    place = database | {key.upper(): value for key, value in database["OPTIONS"].items()}
    address = f"{place['HOST']}:{place['PORT'] or 5432}/{place['NAME']}"
    return f"policyadmin:{hashlib.sha256(address.encode()).hexdigest()[:12]}:"


def live_workers(queue: str) -> int:
    """How many processes would take a message that this process sent to the queue."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT coalesce(sum(objid::int), 0)
            FROM pg_locks JOIN pg_database ON pg_database.oid = database
            WHERE locktype = 'advisory' AND objsubid = 2 AND classid = %s
              AND datname = current_database()
            """,
            [_lock_key(queue)],
        )
        return int(cursor.fetchone()[0])


def touch_heartbeat() -> None:
    """For a container's health check, which need only look at the file's age."""
    if settings.HEARTBEAT_FILE:
        Path(settings.HEARTBEAT_FILE).touch()


class Presence(bootsteps.StartStopStep):
    """Holds the locks while the worker is connected to its broker."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _session: psycopg.Connection[Any] | None = None
    _heartbeat: Any = None

    def start(self, parent: Any) -> None:
        self._announce(parent)
        self._heartbeat = parent.timer.call_repeatedly(HEARTBEAT_SECONDS, self._announce, [parent])

    def stop(self, parent: Any) -> None:
        if self._heartbeat:
            self._heartbeat.cancel()
        self._withdraw()

    def _announce(self, consumer: Any) -> None:
        try:
            self._session = self._session or _open_session(consumer)
            self._session.execute("SELECT 1")
        except psycopg.Error:
            logger.warning("The worker cannot reach the database, and will keep trying.")
            self._withdraw()
        else:
            touch_heartbeat()

    def _withdraw(self) -> None:
        if self._session:
            self._session.close()
            self._session = None


def _open_session(consumer: Any) -> psycopg.Connection[Any]:
    session = psycopg.connect(**connection.get_connection_params(), autocommit=True)
    session.execute(f"SET idle_session_timeout = '{SILENCE_SECONDS}s'")
    for queue in consumer.app.amqp.queues.consume_from:
        # The second half of the key carries the number of processes.
        key = [_lock_key(queue), consumer.controller.concurrency]
        session.execute("SELECT pg_advisory_lock_shared(%s, %s)", key)
    return session


def _lock_key(queue: str) -> int:
    # A worker on another broker would never see our messages, so it must not count.
    broker = urlsplit(settings.BROKER_ADDRESS)
    route = f"{broker.hostname}:{broker.port}{broker.path} {key_prefix()}{queue}"
    return zlib.crc32(route.encode()) >> 1
