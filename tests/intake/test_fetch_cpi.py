from datetime import date, time
from decimal import Decimal

import pytest

from policyadmin.intake import tasks
from policyadmin.intake.models import Load
from policyadmin.reference import feeds
from policyadmin.refusal import Refusal
from policyadmin.runtime.celery.schedule import beat_schedule
from tests.intake.loads import command, stored, take
from tests.support.book import CPI_W

CPI_U = "CUUR0000SA0"
OVER_QUOTA = {"status": "REQUEST_NOT_PROCESSED", "message": ["The daily threshold was reached."]}


@pytest.fixture(autouse=True)
def only_the_stand_in(book, bureau, settings):
    settings.BLS_URL, settings.BLS_KEY = bureau.url, "0123456789abcdef"


def published(series):
    return feeds.current().market.series(series).published


def test_new_months_are_recorded_and_a_revised_one_is_only_reported(bureau):
    take("index", f"{CPI_W},2023-01,100.4", f"{CPI_U},2024-01,100.5")
    assert "on record as 100.4, not 100.5" in command("fetch-cpi")
    asked = bureau.queries[0]
    assert (asked["seriesid"], asked["startyear"]) == ([CPI_U, CPI_W], "2022")
    assert asked["registrationkey"] == "0123456789abcdef"
    assert published(CPI_W)[date(2023, 1, 1)] == Decimal("100.4")
    assert published(CPI_W)[date(2025, 1, 1)] == Decimal("100.5")
    assert "0 new" in command("fetch-cpi")


def test_a_spent_quota_and_a_dry_run_write_nothing(bureau):
    before = stored()
    bureau.mishaps = [OVER_QUOTA]
    with pytest.raises(Refusal, match="used up"):
        command("fetch-cpi")
    assert "Would load" in command("fetch-cpi", "--dry-run")
    assert stored() == before


def test_the_task_logs_a_failure_and_fills_an_empty_book_next_time(bureau, caplog):
    bureau.mishaps = [OVER_QUOTA]
    tasks.fetch_cpi()
    assert "used up" in caplog.text
    tasks.fetch_cpi()
    assert min(published(CPI_W)) == date(1913, 1, 1)
    assert Load.objects.get().loaded_by == "schedule"


def test_it_is_scheduled_before_the_cycle_only_when_asked_for(settings):
    assert "fetch-cpi" not in beat_schedule()
    settings.FETCH_CPI, settings.CYCLE_TIME = True, time(0, 10)
    entry = beat_schedule()["fetch-cpi"]
    assert (entry["task"], entry["schedule"].at) == (tasks.fetch_cpi.name, time(23, 50))
