"""Reading POLICYADMIN_* variables and server URLs. A bad value is refused by name."""

import datetime
import os
import re
import zoneinfo
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
import tzlocal

from policyadmin.refusal import Refusal

_YES = ("1", "true", "yes", "on")
_NO = ("0", "false", "no", "off")
_SYSTEM_ZONES = Path("/usr/share/zoneinfo")
# A database whose machine vanishes is noticed in two minutes, and not the kernel's two hours.
_KEEPALIVES = {"keepalives_idle": 60, "keepalives_interval": 10, "keepalives_count": 6}


def text(name: str, default: str = "") -> str:
    return os.environ.get(f"POLICYADMIN_{name}", "").strip() or default


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def choice(name: str, choices: Collection[str], default: str) -> str:
    value = text(name, default).lower()
    if value not in choices:
        raise _invalid(name, f"one of {', '.join(choices)}")
    return value


def flag(name: str, *, default: bool = False) -> bool:
    return choice(name, _YES + _NO, "yes" if default else "no") in _YES


def number(name: str, default: int, most: int = 1_000_000_000) -> int:
    value = text(name, str(default))
    if not re.fullmatch("[0-9]{1,15}", value) or not 1 <= int(value) <= most:
        raise _invalid(name, f"a whole number from 1 to {most:,}")
    return int(value)


def time_of_day(name: str, default: str) -> datetime.time:
    found = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", text(name, default))
    if not found:
        raise _invalid(name, "a time of day such as 01:30")
    return datetime.time(int(found[1]), int(found[2]))


def time_zone(name: str) -> str:
    """By default the machine's own, so that today is what `date` says it is."""
    if given := text(name):
        if not _is_time_zone(given):
            raise _invalid(name, "a time zone such as America/Chicago")
        return given
    with suppress(zoneinfo.ZoneInfoNotFoundError):
        if (local := tzlocal.get_localzone_name()) and _is_time_zone(local):
            return local
    return "UTC"


def _is_time_zone(name: str) -> bool:
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return False
    # Django insists on the system's list too, which may lack old names such as US/Eastern.
    return not _SYSTEM_ZONES.exists() or (_SYSTEM_ZONES / name).exists()


def fernet_key(name: str, key: str) -> str:
    if key and not re.fullmatch(r"[\w+/-]{43}=", key, re.ASCII):
        raise Refusal(f"POLICYADMIN_{name} must be 32 bytes in base64.")
    return key


def url(variable: str, value: str, schemes: Collection[str]) -> SplitResult:
    """The refusal never repeats the value, which may hold a password."""
    try:
        parts = urlsplit(value)
        _ = parts.port  # Raises where a password's punctuation has split the URL wrongly.
    except ValueError:
        raise _malformed(variable) from None
    if parts.scheme not in schemes:
        raise Refusal(f"{variable} must start with {' or '.join(f'{s}://' for s in schemes)}.")
    if "@" in parts.path + parts.fragment and parts.netloc:
        raise _malformed(variable)
    return parts


def broker(value: str) -> str:
    parts = url("REDIS_URL", value, ("redis", "rediss", "redis+socket", "unix"))
    return f"redis+socket{value.removeprefix('unix')}" if parts.scheme == "unix" else value


def database(value: str) -> dict[str, Any]:
    url("DATABASE_URL", value, ("postgresql", "postgres"))
    parsed = dict[str, Any](dj_database_url.parse(value, conn_max_age=600, conn_health_checks=True))
    if not parsed["NAME"]:
        raise Refusal("DATABASE_URL must end with the name of a database.")
    defaults = {"connect_timeout": 10, "application_name": "policyadmin", **_KEEPALIVES}
    return parsed | {"OPTIONS": defaults | parsed.get("OPTIONS", {})}


def _invalid(name: str, expected: str) -> Refusal:
    return Refusal(f"POLICYADMIN_{name} is {text(name)!r}, but must be {expected}.")


def _malformed(variable: str) -> Refusal:
    return Refusal(f"{variable} is not a valid URL. Percent-encode punctuation in its password.")
