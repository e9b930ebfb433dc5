"""Giving a demo that is left running each new day's figures and payments."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.db import connection
from django.utils import timezone

from policyadmin.demo import book

logger = logging.getLogger(__name__)

CHECK_SECONDS = 20


@contextmanager
def restocking(stocked: date) -> Iterator[None]:
    """While the block lasts, each day after `stocked` is stocked as it begins, for its cycle."""
    stop = threading.Event()
    threading.Thread(target=_watch, args=(stocked, stop), daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def restock(today: date) -> None:
    book.update_figures()
    book.keep_paying(today)


def _watch(stocked: date, stop: threading.Event) -> None:
    while not stop.wait(CHECK_SECONDS):
        if (today := timezone.localdate()) <= stocked:
            continue
        # One try a day. What a failure leaves out, the next day's try makes good.
        stocked = today
        try:
            restock(today)
        except Exception:
            logger.exception("The demo was not given today's prices and payments.")
        finally:
            connection.close()
