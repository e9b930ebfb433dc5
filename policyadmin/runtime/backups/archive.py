"""The backup file: a ZIP of a manifest, and of each table in the text format of COPY.

The archive's comment, which is the file's last 64 bytes, is the SHA-256 of all that precedes it.
Every later release has to read this format, so fields may be added to it but never changed.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec
from packaging.version import InvalidVersion

from policyadmin.refusal import Refusal
from policyadmin.runtime import schema

FORMAT = 1
MANIFEST = "manifest.json"
BLOCK_BYTES = 1 << 20
_CHECKSUM_BYTES = 64
_ZIP_START = b"PK\x03\x04"


class Table(msgspec.Struct, frozen=True):
    name: str
    columns: list[str]
    rows: int


class _Heading(msgspec.Struct, frozen=True):
    """What every format has."""

    format: int
    release: str


class Manifest(_Heading, frozen=True):
    made_at: datetime
    # The migrations that had been applied, as (app, name).
    migrations: list[tuple[str, str]]
    tables: list[Table]
    # Tells whether a field key is the one that was in use, without giving that key away.
    field_key_check: str


def member(table: str) -> str:
    return f"tables/{table}.tsv"


@contextmanager
def creating(path: Path, *, overwrite: bool) -> Iterator[ZipFile]:
    """The file appears under its name only when it is whole and on disk, and has mode 600."""
    try:
        _require_free(path, overwrite)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".partial-backup-") as folder:
            draft = Path(folder, "draft")
            draft.touch(mode=0o600)
            with draft.open("r+b") as file:
                with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                    archive.comment = bytes(_CHECKSUM_BYTES)
                    yield archive
                file.write(_checksum(file))
                file.flush()
                os.fsync(file.fileno())
            _require_free(path, overwrite)
            draft.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {error.strerror or error}.") from error


@contextmanager
def opening(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """The whole file is checked before any of it is believed."""
    with _open(path) as file:
        if file.read(len(_ZIP_START)) != _ZIP_START:
            raise _not_a_backup(path)
        if _checksum(file) != file.read():
            raise Refusal(
                f"{path} does not match its checksum: it is damaged, cut short, or not a backup."
            )
        try:
            archive = ZipFile(file)
            manifest = _manifest(archive.read(MANIFEST))
        except (BadZipFile, InvalidVersion, KeyError, msgspec.DecodeError) as error:
            raise _not_a_backup(path) from error
        with archive:
            yield archive, manifest


def _manifest(content: bytes) -> Manifest:
    heading = msgspec.json.decode(content, type=_Heading)
    if heading.format > FORMAT or schema.is_newer(heading.release):
        raise Refusal(
            f"The backup was made by a newer policyadmin ({heading.release}). Install that release "
            "or a later one to restore it."
        )
    return msgspec.json.decode(content, type=Manifest)


def _open(path: Path) -> IO[bytes]:
    try:
        if path.exists() and not path.is_file():
            raise Refusal(f"{path} is not a file.")
        return path.open("rb")
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}.") from error


def _checksum(file: IO[bytes]) -> bytes:
    """Of all but the file's ending. The file is left at the start of that."""
    left, digest = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES, hashlib.sha256()
    file.seek(0)
    while left > 0 and (block := file.read(min(left, BLOCK_BYTES))):
        digest.update(block)
        left -= len(block)
    return digest.hexdigest().encode()


def _require_free(path: Path, overwrite: bool) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise Refusal(f"{path} is not a file. Give the backup a file name of its own.")
    # An empty file, such as mktemp leaves, has nothing to lose.
    if path.stat().st_size and not overwrite:
        raise Refusal(f"{path} already exists. Choose another name, or give --overwrite.")


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _not_a_backup(path: Path) -> Refusal:
    return Refusal(f"{path} is not a policyadmin backup.")
