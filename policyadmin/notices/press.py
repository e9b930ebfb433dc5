"""Setting a notice in type. Its content reaches Typst as JSON, and is never read as markup."""

import re
import shutil
from datetime import UTC, date, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import msgspec
import typst
from django.conf import settings

from policyadmin.refusal import Refusal

TEMPLATES = Path(__file__).with_name("typst")
FONTS = Path(__file__).with_name("fonts")

_MISSING_GLYPH = re.compile(r"the text [`\"']+(.+?)[`\"']+ could not be displayed")


class Unprintable(Refusal):
    """This notice cannot be set with these templates and fonts."""


class Press:
    """The company's templates, laid over the built-in ones for the length of a `with` block."""

    def __enter__(self) -> Self:
        own_templates = _existing("NOTICE_TEMPLATES", folder=True)
        own_fonts = _existing("NOTICE_FONTS", folder=True)
        logo = _existing("COMPANY_LOGO", folder=False)
        self._folder = TemporaryDirectory(prefix="policyadmin-press-")
        root = self._root = Path(self._folder.name)
        for templates in filter(None, (TEMPLATES, own_templates)):
            _overlay(templates, root)
        logo_name = logo and shutil.copyfile(logo, root / f"logo{logo.suffix.lower()}").name
        self._company = {**settings.COMPANY, "logo": logo_name}
        self._rider_templates = [path.stem for path in root.glob("riders/*.typ")]
        folders = [str(folder) for folder in (FONTS, own_fonts) if folder]
        fonts = typst.Fonts(include_system_fonts=False, font_paths=folders)
        self._compiler = typst.Compiler(root / "main.typ", root, fonts)
        return self

    def __exit__(self, *exception: object) -> None:
        self._folder.cleanup()

    def pdf(
        self, content: dict[str, Any], title: str, dated: date, replaces: object = None
    ) -> bytes:
        section = f"families/{content['policy']['family']}.typ"
        notice = content | {
            "title": title,
            "dated": dated,
            "replaces": replaces,
            "company": self._company,
            "rider_templates": self._rider_templates,
            "section": section if (self._root / section).is_file() else "families/default.typ",
        }
        # As a file, since a change to `sys.inputs` would empty Typst's caches for every notice.
        (self._root / "notice.json").write_bytes(msgspec.json.encode(notice))
        try:
            pdf = self._compiler.compile(
                format="pdf",
                pdf_standards="ua-1",
                timestamp=datetime.combine(dated, time(12), UTC),
            )
        except typst.TypstError as error:
            raise Unprintable(_cause(error)) from None
        assert isinstance(pdf, bytes)
        return pdf


def _overlay(source: Path, target: Path) -> None:
    """Unlike `copytree` this leaves permissions behind, as the source may be read-only."""
    for path in source.rglob("*"):
        if path.is_file():
            copy = target / path.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def _existing(setting: str, *, folder: bool) -> Path | None:
    if not (name := getattr(settings, setting)):
        return None
    path = Path(name).expanduser()
    if not (path.is_dir() if folder else path.is_file()):
        kind = "folder" if folder else "file"
        raise Refusal(f"POLICYADMIN_{setting} is {name!r}, but there is no such {kind}.")
    return path


def _cause(error: typst.TypstError) -> str:
    if missing := list(dict.fromkeys(_MISSING_GLYPH.findall(f"{error} {error.diagnostic}"))):
        return (
            f"No installed font can print {' '.join(missing)}. Add one that can to the folder "
            "named by POLICYADMIN_NOTICE_FONTS, or change the name."
        )
    place = re.search(r"[\w-]+\.typ:\d+", error.diagnostic)
    return f"The template failed{f' at {place[0]}' if place else ''}: {error.message}"
