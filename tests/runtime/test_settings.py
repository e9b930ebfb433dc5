import json
import logging
import sys
from unittest.mock import Mock
from zoneinfo import ZoneInfoNotFoundError

import pytest
import tzlocal

from policyadmin.refusal import Refusal
from policyadmin.runtime.logs import JsonFormatter
from policyadmin.runtime.settings import environment


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (environment.time_zone, "Mars/Olympus"),
        (lambda name: environment.time_of_day(name, "00:30"), "24:00"),
        (lambda name: environment.number(name, 1), "-3"),
        (lambda name: environment.number(name, 1), "99999999999999"),
        (environment.flag, "maybe"),
    ],
)
def test_a_bad_setting_is_refused_by_name(monkeypatch, read, value):
    monkeypatch.setenv("POLICYADMIN_EXAMPLE", value)
    with pytest.raises(Refusal, match=f"POLICYADMIN_EXAMPLE is '{value}'"):
        read("EXAMPLE")


@pytest.mark.parametrize(
    ("variables", "zone"),
    [
        ({"TZ": "Asia/Tokyo"}, "Asia/Tokyo"),
        ({"TZ": "Asia/Tokyo", "POLICYADMIN_TIME_ZONE": "America/Chicago"}, "America/Chicago"),
    ],
)
def test_the_time_zone_is_the_machines_unless_one_is_set(embedded_cli, variables, zone):
    assert f"TIME_ZONE = '{zone}'" in embedded_cli("diffsettings", "--all", **variables).stdout


@pytest.mark.parametrize("found", [None, "Mars/Olympus", ZoneInfoNotFoundError("in conflict")])
def test_a_machine_whose_zone_is_unknown_keeps_utc(monkeypatch, found):
    monkeypatch.setattr(tzlocal, "get_localzone_name", Mock(side_effect=[found]))
    assert environment.time_zone("EXAMPLE") == "UTC"


@pytest.mark.parametrize(
    "url",
    [
        "mysql://me:hunter2@db/book",
        "postgres://me:hunter2/x@db/book",
        "postgres://me:12#hunter2@db/book",
        "postgres://me:hunter2@db",
    ],
)
def test_a_bad_database_url_is_refused_without_repeating_it(url):
    with pytest.raises(Refusal, match="DATABASE_URL") as refusal:
        environment.database(url)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    "arguments",
    [
        lambda error: ("Failed: %r", (error,)),
        lambda error: ("Task failed: %(exc)s", ({"exc": repr(error)},)),
        lambda error: (error, ()),
    ],
)
def test_logs_give_an_errors_type_and_place_but_not_what_it_quotes(arguments):
    name = "Ada Lovelace"
    try:
        raise ValueError(name)
    except ValueError as error:
        record = logging.LogRecord("x", logging.ERROR, "", 0, *arguments(error), sys.exc_info())
    line = JsonFormatter().format(record)
    assert name not in line
    assert json.loads(line)["error"] == "builtins.ValueError"
    assert __file__ in json.loads(line)["stack"][0]
