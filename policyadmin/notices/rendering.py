"""Rendering frozen notices, once each. One that cannot be printed waits for a clerk."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.ledger.writing import copy_rows
from policyadmin.notices.models import UNSENT, Document, Notice, take_turn
from policyadmin.notices.press import Press, Unprintable

CHUNK_NOTICES = 200


def unrendered() -> QuerySet[Notice]:
    return Notice.objects.filter(UNSENT, rendered_at=None, problem="")


def render_all(limit: int | None = None) -> int:
    """Stop soon after `limit` notices, and say how many were tried."""
    tried = 0
    while not (limit and tried >= limit) and (more := render_some()):
        tried += more
    return tried


@transaction.atomic
def render_some() -> int:
    """Try a chunk, and say how many that was."""
    take_turn()
    notices = list(unrendered().select_related("replaces").order_by("pk")[:CHUNK_NOTICES])
    if notices:
        render(notices)
    return len(notices)


def render(notices: Sequence[Notice]) -> None:
    """The caller has taken its turn."""
    pdfs: dict[int, bytes] = {}
    with Press() as press:
        for notice in notices:
            try:
                said = (notice.content, notice.title, notice.dated, _replaced(notice))
                pdfs[notice.pk] = press.pdf(*said)
            except Unprintable as cause:
                notice.problem = str(cause)
                notice.save(update_fields=["problem"])
    copy_rows(Document, list(pdfs.items()))
    Notice.objects.filter(pk__in=pdfs).update(rendered_at=timezone.now(), problem="")


def _replaced(notice: Notice) -> dict[str, object] | None:
    if (old := notice.replaces) is None:
        return None
    return {"title": old.title, "dated": old.dated, "on": old.on, "figures": old.content["figures"]}
