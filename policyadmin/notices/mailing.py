"""Delivery by email, for those who chose it. A notice that keeps failing goes on paper instead."""

from collections import Counter
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet

from policyadmin.notices import sending
from policyadmin.notices.making import ready
from policyadmin.notices.models import Channel, Notice

# The waits after each failure. One more failure than there are waits ends the attempts.
RETRY_AFTER = tuple(timedelta(minutes=minutes) for minutes in (5, 30, 120, 360, 960))


def by_email() -> Q:
    """The notices that email is still expected to carry."""
    if not settings.MAIL_IS_CONFIGURED:
        return Q(pk__in=[])
    return ~Q(email="") & Q(email_attempts__lte=len(RETRY_AFTER))


def send_emails(now: datetime, by: str, limit: int | None = None) -> Counter[str]:
    """Counts those "sent" and "failed". It stops early if the server itself is at fault."""
    tally = Counter[str]()
    while tally.total() != limit and (attempt := _send_next(now, by)):
        notice, server_works = attempt
        tally["sent" if notice.sent_at else "failed"] += 1
        if not server_works:
            break
    return tally


@transaction.atomic
def _send_next(now: datetime, by: str) -> tuple[Notice, bool] | None:
    """One to a transaction, so that a crash can repeat only the message that was under way."""
    # More than one is taken, lest another sender have the first and this one stop early.
    if not (taken := sending.take(lambda: _waiting(now), 3)):
        return None
    notice, server_works = taken[0], True
    try:
        _message(notice).send()
    except (OSError, ValueError) as error:
        server_works = isinstance(error, SMTPRecipientsRefused | SMTPDataError | ValueError)
        notice.email_after = now + RETRY_AFTER[min(notice.email_attempts, len(RETRY_AFTER) - 1)]
        notice.email_failure = f"{type(error).__name__}: {error}"[:300]
    else:
        notice.sent_at, notice.sent_by = now, by
        notice.sent_how, notice.sent_to = Channel.EMAIL, notice.email
    notice.email_attempts += 1
    notice.save()
    if notice.sent_at:
        sending.count_warnings([notice], by)
    return notice, server_works


def _waiting(now: datetime) -> QuerySet[Notice]:
    return ready().filter(by_email()).exclude(email_after__gt=now).order_by("pk")


def _message(notice: Notice) -> EmailMessage:
    company: dict[str, Any] = settings.COMPANY
    paragraphs = (
        f"Dear {notice.addressee},",
        f"A notice about policy {notice.number} is attached: {notice.title.lower()}.",
        settings.NOTICE_EMAIL_TEXT,
        "\n".join(filter(None, (company["name"], *company["address"], company["phone"]))),
    )
    # The same for a repeat, which lets mail programs drop it.
    domain = settings.DEFAULT_FROM_EMAIL.rpartition("@")[2].rstrip(">")
    message = EmailMessage(
        subject=str(notice),
        body="\n\n".join(filter(None, paragraphs)),
        to=[notice.email],
        headers={"Message-ID": f"<notice.{notice.pk}.{notice.digest}@{domain}>"},
    )
    message.attach(notice.file_name, bytes(notice.document.pdf), "application/pdf")
    return message
