"""Saving a bank file so that it is there whole or not at all."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from policyadmin.refusal import Conflict, Refusal


@contextmanager
def new_file(path: Path) -> Iterator[Callable[[bytes], None]]:
    """Gives a function that puts the bytes on disk, for their owner's eyes only.

    They get their name when the block has ended well, and are deleted otherwise.
    """
    if os.path.lexists(path):
        raise Conflict(f"{path} exists, and may not have been sent yet. Choose another name.")
    drafts: list[Path] = []

    def save(content: bytes) -> None:
        with _explained(f"{path} cannot be written", "Nothing was recorded."):
            descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".", suffix=".part")
            drafts.append(Path(name))
            with os.fdopen(descriptor, "wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(descriptor)

    try:
        yield save
        advice = "Its debits are on record: write it again with `policyadmin bank rewrite`."
        for draft in drafts:
            with _explained(f"The file could not be named {path}", advice):
                draft.rename(path)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)


@contextmanager
def _explained(failure: str, advice: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal(f"{failure}: {error.strerror}. {advice}") from error
