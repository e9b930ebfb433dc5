"""Losing or repeating any of these messages is harmless."""

from celery import shared_task
from django.utils import timezone

from policyadmin.notices import mailing, making, rendering

# Work is done in rounds of about this much, so that a worker can be recycled between them.
ROUND_POLICIES = 1000
ROUND_EMAILS = 100


@shared_task
def work() -> None:
    """Make, render and email a round of notices, and ask for another if there was any to do."""
    tally = making.make_all(limit=ROUND_POLICIES)
    rendered = rendering.render_all(limit=ROUND_POLICIES)
    emails = mailing.send_emails(timezone.now(), "schedule", limit=ROUND_EMAILS)
    if tally["reviewed"] or rendered or emails["sent"]:
        work.delay()
