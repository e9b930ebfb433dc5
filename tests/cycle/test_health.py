import json
import logging
from datetime import datetime, timedelta
from smtplib import SMTPException
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from policyadmin.cycle import alarms, health, runs
from policyadmin.runtime.logs import JsonFormatter
from tests.support.book import TESTER, day


def at(local):
    return datetime.fromisoformat(local).replace(tzinfo=ZoneInfo("America/New_York"))


@pytest.fixture(autouse=True)
def new_york(settings):
    settings.TIME_ZONE = "America/New_York"


@pytest.fixture(autouse=True)
def administrators(settings):
    settings.ADMINS = [("", "night@example.com")]


def test_a_book_that_has_never_had_a_cycle_is_not_late(book, client, mailoutbox):
    alarms.sound(timezone.now())
    answer = client.get("/health")
    assert (answer.status_code, answer.json()["status"], mailoutbox) == (200, "ok", [])


@pytest.mark.parametrize(
    ("now", "condition"),
    [("2020-03-01T23:59", "ok"), ("2020-03-02T05:29", "ok"), ("2020-03-02T05:30", "late")],
)
def test_a_run_is_late_five_hours_after_its_time(book, now, condition):
    book.cycle("2020-03-01")
    assert health.check(at(now)).condition == condition


def test_the_address_answers_503_until_the_book_has_caught_up(book, client):
    book.cycle("2020-03-01")
    late = client.get("/health")
    assert (late.status_code, late.json()["finished_through"]) == (503, "2020-03-01")
    book.cycle(timezone.localdate())
    assert client.get("/health").status_code == 200


def test_a_run_is_under_way_then_stuck_then_failed_and_is_mailed_once(book, mailoutbox):
    book.write("P1", "AL", issued="2020-01-01")
    run = runs.start(timezone.localdate(), TESTER)
    soon, later = (run.started_at + timedelta(seconds=seconds) for seconds in (299, 301))
    assert [health.check(now).condition for now in (soon, later)] == ["ok", "stuck"]
    alarms.sound(soon)
    assert not mailoutbox
    alarms.sound(later)
    runs.fail("of a test")
    assert health.check(soon).sentence == f"{run} failed: of a test."
    alarms.sound(later)
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["night@example.com"], "[policyadmin] The cycle is stuck")
    ]
    assert runs.work_once()
    assert health.check(timezone.now()).ok


def test_one_outage_is_one_failure_however_many_workers_it_fails(book, monkeypatch):
    run = runs.start(day("2020-01-01"), TESTER)
    for second in range(runs.MOST_FAILURES):
        assert not run.failed
        monkeypatch.setattr(
            timezone, "now", lambda second=second: at(f"2020-01-01T01:00:0{second}")
        )
        for _ in range(20):
            runs.note_failure("of a test")
        run.refresh_from_db()
    assert (run.failed, run.failures) == (True, runs.MOST_FAILURES)


def test_mail_that_is_not_taken_is_sent_later(book, mailoutbox, monkeypatch):
    def refuse(*_):
        raise SMTPException

    book.cycle("2020-03-01")
    with monkeypatch.context() as patch:
        patch.setattr(alarms, "mail_admins", refuse)
        alarms.sound(at("2020-03-02T06:00"))
    for _ in range(2):
        alarms.sound(at("2020-03-02T06:01"))
    assert ["2020-03-02 is late" in mail.body for mail in mailoutbox] == [True]


def test_a_finished_run_logs_its_summary(book, caplog, django_capture_on_commit_callbacks):
    book.write("P1", "AL", issued="2018-01-01", paid_to="2021-01-01")
    with caplog.at_level(logging.INFO), django_capture_on_commit_callbacks(execute=True):
        book.cycle("2020-01-01")
    (entry,) = (json.loads(JsonFormatter().format(record)) for record in caplog.records)
    expected = {"through": "2020-01-01", "policies": 1, "anniversaries": 2, "held": 0}
    assert entry.items() >= expected.items()
