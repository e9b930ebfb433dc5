"""Single values as a page shows them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from django.utils import timezone
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeString

from policyadmin.contracts.terms import Status

Tone = Literal["plain", "good", "warn", "bad", "info"]

_STATUS_TONES: dict[str, Tone] = {
    Status.IN_FORCE: "good",
    Status.PAID_UP: "good",
    Status.IN_GRACE: "warn",
    Status.EXTENDED_TERM: "info",
    Status.DEATH_CLAIM: "info",
    Status.LAPSED: "bad",
}


_SERIES_NAMES = {"CUUR0000SA0": "CPI-U", "CWUR0000SA0": "CPI-W"}


@dataclass(frozen=True)
class Link:
    text: str
    url: str
    button: bool = False

    def __str__(self) -> SafeString:
        if self.button:
            return format_html('<a class="button small" href="{}">{}</a>', self.url, self.text)
        return format_html('<a href="{}">{}</a>', self.url, self.text)


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone = "plain"

    def __str__(self) -> SafeString:
        return format_html('<span class="badge {}">{}</span>', self.tone, self.text)


@dataclass(frozen=True)
class Code:
    """Text that must stay on one line."""

    text: str

    def __str__(self) -> SafeString:
        return format_html('<span class="unbroken">{}</span>', self.text)


@dataclass(frozen=True)
class Strong:
    value: object

    def __str__(self) -> SafeString:
        return format_html("<strong>{}</strong>", shown(self.value))


def status_badge(status: str) -> Badge:
    return Badge(Status(status).label.capitalize(), _STATUS_TONES.get(status, "plain"))


def plainly(text: str) -> str:
    """With the index series that people know by name called by it."""
    for series, name in _SERIES_NAMES.items():
        text = text.replace(series, name)
    return text


def day(on: date) -> str:
    return f"{on:%b} {on.day}, {on.year}"


def moment(at: datetime) -> str:
    local = timezone.localtime(at)
    return f"{day(local)}, {local:%H:%M}"


def shown(value: object) -> SafeString:
    """Any cell as HTML. A list is several things side by side."""
    match value:
        case None:
            return SafeString("")
        case datetime():
            return format_html('<time datetime="{}">{}</time>', value.isoformat(), moment(value))
        case date():
            return format_html('<time datetime="{}">{}</time>', value.isoformat(), day(value))
        case bool():
            return SafeString("Yes" if value else "No")
        case Decimal():
            return SafeString(f"{value:,f}")
        case list():
            return format_html_join(" ", "{}", ([shown(part)] for part in value))
    return conditional_escape(str(value) if not isinstance(value, str) else value)
