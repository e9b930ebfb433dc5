import email.policy
import socket
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller

from policyadmin.notices import filing
from policyadmin.notices.models import Notice
from tests.notices.reading import prepare, text_of


@pytest.fixture
def send(tmp_path):
    """Does what `notices --out` does, and returns the notices that went, each with its `text`."""

    def send():
        before = list(Notice.objects.exclude(sent_at=None).values_list("pk", flat=True))
        prepare()
        filing.write_files(tmp_path / "out", "test")
        sent = list(Notice.objects.exclude(sent_at=None).exclude(pk__in=before).order_by("pk"))
        for notice in sent:
            notice.text = text_of(Path(notice.sent_to).read_bytes())
        return sent

    return send


class Inbox:
    def __init__(self):
        self.messages, self.refuses = [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refuses:
            return "450 Mailbox busy"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
        return "250 OK"


@pytest.fixture
def inbox(settings):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Controller(Inbox(), hostname="127.0.0.1", port=port, ready_timeout=60)
    server.start()
    settings.MAIL_IS_CONFIGURED = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    yield server.handler
    server.stop()
