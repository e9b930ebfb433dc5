"""Files from signed-in people: stored, previewed by a worker, and loaded once they say so."""

import io
from contextlib import suppress
from functools import partial
from typing import IO

import msgspec
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from kombu.exceptions import OperationalError as BrokerError

from policyadmin.access.abilities import can, require
from policyadmin.intake import tasks
from policyadmin.intake.loading import Kind, Options, Summary
from policyadmin.intake.loading.operation import printable_name
from policyadmin.intake.models import Upload, UploadPart
from policyadmin.intake.reading import Finding
from policyadmin.intake.reading.limits import MEGABYTE, UPLOAD_BYTES
from policyadmin.intake.upload_work import NEEDED_FOR, end
from policyadmin.refusal import Conflict, Forbidden, NotFound, Refusal

State = Upload.State


def kinds_for(user: User) -> list[Kind]:
    return [kind for kind in Kind if kind is not Kind.RULES and can(user, NEEDED_FOR[kind])]


def visible_to(user: User) -> QuerySet[Upload]:
    uploads = Upload.objects.filter(kind__in=kinds_for(user))
    return uploads.select_related("uploaded_by").order_by("-pk")


@transaction.atomic
def submit(
    user: User, kind: Kind, name: str, content: bytes | IO[bytes], options: Options | None = None
) -> Upload:
    """Store a file, and have a worker preview it. It then becomes `ready` or `refused`."""
    require(user, NEEDED_FOR[kind])
    if kind is Kind.RULES:
        raise Forbidden(
            "A second person approves every state rule, so rules cannot be uploaded. "
            "Enter each one on its own, or have the operator load the file."
        )
    options = options or Options()
    options.check(kind)
    if options.correction:
        raise Forbidden(
            "A second person approves every correction, so corrections cannot be uploaded. "
            "Enter each one on its own, or have the operator load the file."
        )
    upload = Upload.objects.create(
        kind=kind, name=printable_name(name), options=msgspec.to_builtins(options), uploaded_by=user
    )
    _store(upload, io.BytesIO(content) if isinstance(content, bytes) else content)
    transaction.on_commit(_call_worker)
    return upload


@transaction.atomic
def commit(user: User, upload_id: int) -> Upload:
    """Have a worker load a previewed file, which is checked afresh. Asking again does nothing."""
    upload = _take(user, upload_id)
    if upload.uploaded_by_id != user.pk:
        raise Forbidden("Only the person who uploaded a file may load it.")
    if upload.state == State.READY:
        upload.state, upload.attempts, upload.line = State.LOADING, 0, 0
        upload.save()
        transaction.on_commit(_call_worker)
    elif upload.state == State.PREVIEWING:
        raise Conflict("The preview is not finished yet. Wait for it, and then load the file.")
    elif upload.state not in (State.LOADING, State.LOADED):
        raise Conflict(f"This upload was {upload.state}. Upload the file again.")
    return upload


@transaction.atomic
def abandon(user: User, upload_id: int) -> Upload:
    upload = _take(user, upload_id)
    if upload.state in (State.LOADING, State.LOADED):
        raise Conflict(f"It is too late to abandon this upload, which is {upload.state}.")
    end(Upload.objects.filter(pk=upload.pk), State.ABANDONED)
    upload.refresh_from_db()
    return upload


def summary_of(upload: Upload) -> Summary | None:
    """The preview's, and once the file is loaded, the load's."""
    return msgspec.convert(upload.summary, Summary | None)


def faults_of(upload: Upload) -> list[Finding]:
    return msgspec.convert(upload.faults, list[Finding])


def _store(upload: Upload, stream: IO[bytes]) -> None:
    for block in iter(partial(stream.read, MEGABYTE), b""):
        upload.size += len(block)
        if upload.size > UPLOAD_BYTES:
            raise Refusal(
                f"An upload is at most {UPLOAD_BYTES // MEGABYTE} MB. Split the file, or have "
                "the operator load it."
            )
        UploadPart.objects.create(upload=upload, content=block)
    upload.save()


def _take(user: User, upload_id: int) -> Upload:
    upload = Upload.objects.select_for_update().filter(pk=upload_id).first()
    if upload is None:
        raise NotFound(f"There is no upload {upload_id}.")
    require(user, NEEDED_FOR[Kind(upload.kind)])
    return upload


def _call_worker() -> None:
    with suppress(BrokerError):  # The watch finds the upload later.
        tasks.work.delay()
