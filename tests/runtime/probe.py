"""A task for the tests. Workers load it when CELERY_CONFIG_MODULE names this module."""

import os
import signal
from pathlib import Path

from celery import shared_task
from django.db import connection


@shared_task(name="probe")
def probe(path):
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_database()")
        Path(path).write_text(f"{os.getpid()} {cursor.fetchone()[0]}")
    # Lets a test kill a server at a known moment: while a task is in hand.
    if (victim := Path(path).with_name("kill")).exists():
        os.kill(int(victim.read_text()), signal.SIGKILL)
        victim.unlink()
