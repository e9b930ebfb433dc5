"""Short names for sockets.

A socket always lies in its server's private folder in the home. Its address, though, is limited
to about a hundred bytes and has to fit in a URL, so clients reach the folder of an awkward home
through a symbolic link.
"""

import hashlib
import os
import re
import stat
from contextlib import suppress
from pathlib import Path

from policyadmin.refusal import Refusal

_USABLE_AS_IT_IS = re.compile(r"[\w./-]{1,85}", re.ASCII)


def short_name(folder: Path) -> Path:
    if _USABLE_AS_IT_IS.fullmatch(str(folder)):
        return folder
    return _scratch_path() / hashlib.sha256(os.fsencode(folder)).hexdigest()[:24]


def link_short_name(folder: Path) -> None:
    link = short_name(folder)
    if link != folder:
        scratch_folder()
        with suppress(FileExistsError):
            link.symlink_to(folder)


def unlink_short_name(folder: Path) -> None:
    link = short_name(folder)
    if link != folder:
        link.unlink(missing_ok=True)


def scratch_folder() -> Path:
    """A folder with a short path that only this user can write to or list."""
    folder = _scratch_path()
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid() or found.st_mode & 0o022:
        raise Refusal(f"{folder} is not a private folder of this user. Remove it and try again.")
    return folder


def _scratch_path() -> Path:
    # Not TMPDIR: it can be long, and it differs between a shell and a scheduled job.
    return Path(f"/tmp/policyadmin-{os.geteuid()}")
