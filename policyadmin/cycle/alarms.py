"""Telling the administrators of a failed or late run, once."""

import logging
from datetime import datetime

from django.core.mail import mail_admins
from django.db import transaction

from policyadmin.cycle import health
from policyadmin.cycle.health import Condition
from policyadmin.cycle.models import Alarm

logger = logging.getLogger(__name__)

_ADVICE = (
    "What was finished is kept, and nothing is half done. Look at the logs of the workers and the "
    "scheduler, and fix the cause. Then run `policyadmin cycle`, or leave it to the next night's "
    "run, which catches up."
)


def sound(now: datetime) -> None:
    """If the mail server does not take the message, the next call tries again."""
    found = health.check(now)
    if found.ok or found.run is None:
        return
    late = found.condition is Condition.LATE
    about = f"night of {health.expected_through(now)}" if late else f"run {found.run.pk}"
    try:
        _sound_once(about, found, now)
    except OSError:  # Which SMTP's errors are too.
        logger.exception("The administrators could not be mailed.")


@transaction.atomic
def _sound_once(about: str, found: health.Health, now: datetime) -> None:
    details = {"sentence": found.sentence, "raised_at": now}
    _, is_new = Alarm.objects.get_or_create(about=about, defaults=details)
    if is_new:
        logger.error("%s", found.sentence, extra={"figures": {"condition": found.condition}})
        verb = "has" if found.condition is Condition.FAILED else "is"
        mail_admins(f"The cycle {verb} {found.condition}", f"{found.sentence}\n\n{_ADVICE}\n")
