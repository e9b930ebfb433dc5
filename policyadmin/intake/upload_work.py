"""A worker's side of an upload. Each step is safe to repeat, and to race."""

import io
from contextlib import closing, suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import msgspec
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet

from policyadmin.access.abilities import Ability, recorded_name, require
from policyadmin.intake.loading import Kind, Options, Summary, load
from policyadmin.intake.models import Upload, UploadPart
from policyadmin.intake.reading import FaultyFile, Finding
from policyadmin.intake.reading.report import excerpt
from policyadmin.ledger import locks
from policyadmin.refusal import Refusal

NEEDED_FOR = {
    Kind.PRODUCTS: Ability.DEFINE_PRODUCTS,
    **dict.fromkeys((Kind.INDEX, Kind.PRICES, Kind.RATES, Kind.RULES), Ability.KEEP_REFERENCE),
    Kind.DIVIDENDS: Ability.KEEP_REFERENCE,
    **dict.fromkeys((Kind.POLICIES, Kind.PAYMENTS, Kind.TRANSACTIONS), Ability.TRANSACT),
}
MOST_ATTEMPTS = 3
KEPT_FOR = timedelta(days=7)

State = Upload.State


class _Abandoned(Exception):
    pass


def waiting() -> QuerySet[Upload]:
    return Upload.objects.filter(state__in=Upload.AT_WORK).order_by("pk")


def work_once() -> bool:
    """Preview or load the oldest upload that no other worker has. True if there was one."""
    return any(map(_work_on, waiting().values_list("pk", flat=True)))


def abandon_forgotten(now: datetime) -> None:
    end(Upload.objects.filter(state=State.READY, uploaded_at__lt=now - KEPT_FOR), State.ABANDONED)


@transaction.atomic
def end(uploads: QuerySet[Upload], state: str, **outcome: Any) -> None:
    """Give uploads their last state, and delete their bytes."""
    ending = list(uploads.select_for_update().values_list("pk", flat=True))
    Upload.objects.filter(pk__in=ending).update(state=state, **outcome)
    UploadPart.objects.filter(upload__in=ending).only("pk").delete()


@transaction.atomic
def _work_on(upload_id: int) -> bool:
    """The facts and the upload's new state commit together, so a file is never loaded twice."""
    # Not a lock on the row, which has to stay free for the progress to be written to it.
    if not locks.try_lock(f"upload:{upload_id}"):
        return False
    upload = waiting().filter(pk=upload_id).first()
    if upload is None:
        return False
    unchanged = Upload.objects.filter(pk=upload_id, state=upload.state)
    with suppress(_Abandoned):
        try:
            summary = msgspec.to_builtins(_run(upload))
        except Refusal as refusal:
            end(unchanged, State.REFUSED, summary=None, **_faults(refusal))
        else:
            if upload.state == State.LOADING:
                end(unchanged, State.LOADED, summary=summary)
            else:
                unchanged.update(state=State.READY, summary=summary)
    return True


def _run(upload: Upload) -> Summary:
    if upload.attempts >= MOST_ATTEMPTS:
        raise Refusal(
            f"Work on this file broke off {MOST_ATTEMPTS} times, and none of it was used. "
            "Tell the operator, whose log has the cause."
        )
    kind = Kind(upload.kind)
    require(upload.uploaded_by, NEEDED_FOR[kind])
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as outside:
        progress = partial(_show_progress, outside, upload)
        progress(0, upload.lines)
        return load(
            kind,
            _content(upload),
            recorded_name(upload.uploaded_by),
            msgspec.convert(upload.options, Options),
            name=upload.name,
            dry_run=upload.state == State.PREVIEWING,
            by_operator=False,
            progress=progress,
        )


def _show_progress(
    outside: BaseDatabaseWrapper, upload: Upload, line: int, lines: int | None
) -> None:
    """On a connection of its own, so that it is seen at once, and outlasts a crash."""
    with outside.cursor() as cursor:
        cursor.execute(
            f"UPDATE {Upload._meta.db_table} SET attempts = %s, line = %s, lines = %s "
            "WHERE id = %s RETURNING state",
            [upload.attempts + 1, line, lines, upload.pk],
        )
        if cursor.fetchone() == (State.ABANDONED,):
            raise _Abandoned


def _content(upload: Upload) -> bytes:
    content = io.BytesIO()
    for part in upload.parts.order_by("pk").values_list("content", flat=True).iterator(8):
        content.write(part)
    return content.getvalue()


def _faults(refusal: Refusal) -> dict[str, Any]:
    if not isinstance(refusal, FaultyFile):
        refusal = FaultyFile([Finding(str(refusal))], 1)
    # A message may quote the file, and PostgreSQL cannot store every character.
    faults = [msgspec.structs.replace(f, message=excerpt(f.message, 2000)) for f in refusal.faults]
    return {"faults": msgspec.to_builtins(faults), "fault_count": refusal.total}
