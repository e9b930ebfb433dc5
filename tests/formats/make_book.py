"""Add this release's stored book: `python -m tests.formats.make_book`."""

import json
import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from packaging.version import Version

from policyadmin.runtime.home import Home

BOOKS = Path(__file__).with_name("books")


def main():
    folder = BOOKS / version("policyadmin")
    if folder.exists() and not Version(folder.name).is_devrelease:
        sys.exit(f"{folder} exists. A released book is never replaced: raise the version.")
    for unreleased in BOOKS.glob("*.dev*"):
        shutil.rmtree(unreleased)
    with tempfile.TemporaryDirectory() as home:
        for name in list(os.environ):
            if name.startswith("POLICYADMIN_") or name in ("DATABASE_URL", "REDIS_URL"):
                del os.environ[name]
        os.environ["POLICYADMIN_HOME"] = home
        os.environ["POLICYADMIN_TIME_ZONE"] = "UTC"
        os.environ["DJANGO_SETTINGS_MODULE"] = "policyadmin.runtime.settings"
        Home.current().make_keys()
        _make(folder)


def _make(folder):
    import django

    django.setup()

    from django.test import override_settings

    from policyadmin.runtime.backups.saving import back_up
    from policyadmin.runtime.services import Needs, running
    from tests.formats import paperwork, story
    from tests.support.book import Book

    with running(Needs.BROKER), override_settings(FIELD_KEY=paperwork.FIELD_KEY):
        story.tell(Book())
        paperwork.leave()
        folder.mkdir(parents=True)
        back_up(folder / "book.zip")
        (folder / "shown.json").write_text(json.dumps(story.shown(), indent=1) + "\n")


if __name__ == "__main__":
    main()
