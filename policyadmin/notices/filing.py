"""Delivery into a folder: a PDF for each notice, or one merged file for a mailing house.

A notice is marked as sent only once its file is on the disk. If the command dies in between, the
next run writes it again.
"""

import gc
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.notices import mailing, sending
from policyadmin.notices.making import ready
from policyadmin.notices.models import Channel, Document, Notice
from policyadmin.refusal import Refusal
from policyadmin.spreadsheets import as_csv

CHUNK_NOTICES = 200
# A merged file is built in memory, so a longer run continues in further files.
PRINT_FILE_NOTICES = 1000

_MANIFEST = (
    "notice",
    "policy_number",
    "title",
    "addressee",
    "zip",
    "first_page",
    "pages",
    "sheets",
)


class PrintFile(NamedTuple):
    pdf: Path
    manifest: Path
    notices: int


def write_files(folder: Path, by: str) -> int:
    """Write each notice that is ready, with or without an address. Returns how many.

    A warning with no address has reached nobody, so it stays unsent.
    """
    prepare(folder)
    return sum(iter(lambda: _write_some(folder, by), 0))


def write_print_files(folder: Path, by: str) -> list[PrintFile]:
    """Merge, in ZIP order, the notices that have an address and are not going by email."""
    prepare(folder)
    run, files = f"print_{timezone.localtime():%Y-%m-%d_%H%M%S}", list[PrintFile]()
    while file := _write_print_file(folder / f"{run}_{len(files) + 1:03}.pdf", by):
        files.append(file)
        gc.collect()  # A merged file's pages refer to each other, and would pile up.
    return files


def prepare(folder: Path) -> None:
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def without_address() -> QuerySet[Notice]:
    return ready().filter(has_address=False).exclude(mailing.by_email())


@transaction.atomic
def _write_some(folder: Path, by: str) -> int:
    notices = sending.take(_to_write, CHUNK_NOTICES)
    with _writing(folder):
        for notice in notices:
            notice.sent_to = str(_write(folder / notice.file_name, bytes(notice.document.pdf)))
        _sync(folder)
    stranded = {notice.pk for notice in notices if notice.is_warning and not notice.has_address}
    Notice.objects.filter(pk__in=stranded).update(filed_at=timezone.now())
    sent = [notice for notice in notices if notice.pk not in stranded]
    Notice.objects.bulk_update(sent, ["sent_to"])
    _mark_sent(sent, by, sent_how=Channel.FILE)
    return len(notices)


def _to_write() -> QuerySet[Notice]:
    return ready().filter(filed_at=None).select_related("document").order_by("pk")


def _to_print() -> QuerySet[Notice]:
    on_paper = ready().filter(has_address=True).exclude(mailing.by_email())
    return on_paper.order_by("zip", "addressee", "number", "pk")


@transaction.atomic
def _write_print_file(path: Path, by: str) -> PrintFile | None:
    notices = sending.take(_to_print, PRINT_FILE_NOTICES)
    if not notices:
        return None
    merged, manifest = _merge(notices)
    with _writing(path.parent):
        pdf = _write(path, merged)
        listed = _write(pdf.with_suffix(".csv"), manifest)
        _sync(path.parent)
    _mark_sent(notices, by, sent_how=Channel.PRINT, sent_to=str(pdf))
    return PrintFile(pdf, listed, len(notices))


def _merge(notices: Sequence[Notice]) -> tuple[bytes, bytes]:
    """For printing on both sides, each notice is padded to start on a sheet of its own."""
    from pypdf import PdfReader, PdfWriter  # Slow to import, and seldom needed.

    writer, merged = PdfWriter(), io.BytesIO()
    manifest: list[Sequence[object]] = [_MANIFEST]
    for notice in notices:
        reader = PdfReader(io.BytesIO(Document.objects.get(pk=notice.pk).pdf))
        first, pages = len(writer.pages) + 1, len(reader.pages)
        for page in reader.pages:
            writer.add_page(page, excluded_keys=["/StructParents"])
        # Or the writer would keep every reader alive.
        writer.reset_translation(reader)
        if pages % 2:
            writer.add_blank_page()
        texts = (notice.number, notice.title, notice.addressee, notice.zip)
        manifest.append((notice.pk, *texts, first, pages, (pages + 1) // 2))
    writer.write(merged)
    return merged.getvalue(), as_csv(manifest)


def _mark_sent(notices: Sequence[Notice], by: str, **record: str) -> None:
    sent = Notice.objects.filter(pk__in=[notice.pk for notice in notices])
    sent.update(sent_at=timezone.now(), sent_by=by, **record)
    sending.count_warnings(notices, by)


def _write(wanted: Path, content: bytes) -> Path:
    """Whole or not at all, and never over a file that holds something else."""
    names = (wanted.with_stem(f"{wanted.stem}-{n}") if n > 1 else wanted for n in count(1))
    path = next(name for name in names if not name.exists() or name.read_bytes() == content)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return path.absolute()


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise Refusal(
            f"Notices cannot be written to {folder}: {cause}. Those not written are still unsent."
        ) from error
