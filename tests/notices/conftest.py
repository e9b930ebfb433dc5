from pathlib import Path

import pytest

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
