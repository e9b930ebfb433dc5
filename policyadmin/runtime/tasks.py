"""A worker's share of `verify`."""

from importlib.metadata import version

from celery import shared_task

from policyadmin.contracts.events import RULES_VERSION
from policyadmin.policies import verifying
from policyadmin.runtime.celery import broker_connection


def release() -> str:
    return f"{version('policyadmin')} rules {RULES_VERSION}"


@shared_task
def verify_page(start: str, end: str | None, asker: str, reply_to: str) -> None:
    """Answer with the counts of a clean page, or else with none, for the asker to look itself.

    So no fault, which could quote a name, passes through the broker, and a worker of another
    release vouches for nothing.
    """
    counts = None
    try:
        if asker == release() and not (found := verifying.verify_page((start, end))).faults:
            counts = (found.policies, found.events)
    finally:
        with broker_connection() as broker, broker.SimpleBuffer(reply_to) as replies:
            replies.put({"page": (start, end), "counts": counts})
