"""These have a queue of their own, so that a long load never keeps the cycle from its workers.

Losing or repeating any of the messages is harmless.
"""

import logging

from celery import shared_task
from django.utils import timezone

from policyadmin.intake import cpi, upload_work
from policyadmin.refusal import Refusal

logger = logging.getLogger(__name__)


@shared_task
def work() -> None:
    """One upload a message, so that a worker can be recycled between them."""
    if upload_work.work_once():
        work.delay()


@shared_task
def watch() -> None:
    """Resume uploads whose message or worker was lost, and clear away the forgotten ones."""
    upload_work.abandon_forgotten(timezone.now())
    if upload_work.waiting().exists():
        work.delay()


@shared_task
def fetch_cpi() -> None:
    try:
        summary = cpi.fetch("schedule")
    except Refusal as refusal:
        logger.error("The CPI was not fetched. %s", refusal)
        return
    for warning in summary.warnings:
        logger.warning("%s", warning.message)
    logger.info("%s", summary.sentence())
