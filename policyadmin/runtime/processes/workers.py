"""Workers for the length of one command."""

import time
from contextlib import ExitStack
from typing import Self

from django.db import OperationalError, connection

from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes import children
from policyadmin.runtime.services import Needs, running

# How long a real database may be away, as for a restart, before the command gives up.
OUTAGE_SECONDS = 30


class Workers:
    """Sees to it that a queue is served, by starting `count` processes whenever no one else does.

        with Workers(2, queue="cycle") as workers:
            send_messages()
            while not finished():
                if workers.ensure_alive():
                    send_messages()

    Leaving the block kills them at once, which rolls back any transaction that they have open.
    """

    def __init__(self, count: int, queue: str = "cycle") -> None:
        self._count = count
        self._queue = queue
        self._own = children.worker(queue, count, children.child_environment("error"))

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._services = stack.enter_context(running(Needs.BROKER))
            stack.callback(self._own.kill)
            self.ensure_alive()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    @property
    def count(self) -> int:
        """How many processes serve the queue, or are about to."""
        return live_workers(self._queue) or self._count

    def ensure_alive(self) -> bool:
        """Restart whatever has died, and fix this process's connection to the database.

        Returns whether anything had, in which case messages may have been lost. Call it outside
        any transaction.
        """
        deadline = time.monotonic() + OUTAGE_SECONDS
        restarted = False
        while True:
            try:
                restarted |= self._services.revive()
                return self._ensure_workers() or restarted
            except OperationalError:
                connection.close()
                if time.monotonic() > deadline:
                    raise
                restarted = True
                time.sleep(0.2)

    def _ensure_workers(self) -> bool:
        others = live_workers(self._queue)  # Asked every time, as it also tests the connection.
        if self._own.is_alive() or others:
            return False
        self._own.start()
        return True
