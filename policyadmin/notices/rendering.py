"""Rendering frozen notices, once each. One that cannot be printed waits for a clerk."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.ledger.writing import copy_rows
from policyadmin.notices.models import UNSENT, Document, Notice, take_turn
from policyadmin.notices.press import Press, Unprintable

CHUNK_NOTICES = 200
# Typst works outside the interpreter's lock, so one worker can keep two cores busy.
PRESSES = 2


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
    jobs = [(n.content, n.title, n.dated, _replaced(n)) for n in notices]
    presses = min(PRESSES, len(jobs)) or 1
    pdfs: dict[int, bytes] = {}
    with ThreadPoolExecutor(presses) as threads:
        shares = threads.map(_set_in_type, (jobs[at::presses] for at in range(presses)))
    for at, share in enumerate(shares):
        for notice, result in zip(notices[at::presses], share, strict=True):
            if isinstance(result, Unprintable):
                notice.problem = str(result)
                notice.save(update_fields=["problem"])
            else:
                pdfs[notice.pk] = result
    copy_rows(Document, list(pdfs.items()))
    Notice.objects.filter(pk__in=pdfs).update(rendered_at=timezone.now(), problem="")


def _set_in_type(jobs: Sequence[tuple]) -> list[bytes | Unprintable]:
    """This runs in a thread, and must not touch the database."""
    results: list[bytes | Unprintable] = []
    with Press() as press:
        for job in jobs:
            try:
                results.append(press.pdf(*job))
            except Unprintable as cause:
                results.append(cause)
    return results


def _replaced(notice: Notice) -> dict[str, object] | None:
    if (old := notice.replaces) is None:
        return None
    return {"title": old.title, "dated": old.dated, "on": old.on, "figures": old.content["figures"]}
