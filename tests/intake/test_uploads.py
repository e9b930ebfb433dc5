from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from policyadmin.access import accounts
from policyadmin.access.accounts import Role
from policyadmin.intake import tasks, upload_work, uploads
from policyadmin.intake.loading import Kind, Options, batches
from policyadmin.intake.models import Load, Upload, UploadPart
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Conflict, Forbidden, Refusal
from policyadmin.runtime.processes.workers import Workers
from tests.intake.loads import ANN, table, take
from tests.support.processes import wait_for

PAYMENTS = table("payments", *(f"R{n},P{n},2020-01-01,1.50" for n in range(4)))
committing = pytest.mark.django_db(transaction=True)


def person(role):
    accounts.add(role.value, role, "a long and unusual password", "test")
    return accounts.find(role.value)


@pytest.fixture
def clerk(db):
    return person(Role.CLERK)


@pytest.fixture
def messages_lost(monkeypatch):
    monkeypatch.setattr(tasks.work, "delay", lambda: None)


def state_of(upload):
    upload.refresh_from_db()
    return upload.state


def previewed(user, kind, content):
    upload = uploads.submit(user, kind, "file.csv", content)
    assert upload_work.work_once()
    upload.refresh_from_db()
    return upload


def elsewhere(work):
    def run():
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        return pool.submit(run).result()


def after_each_batch(monkeypatch, action):
    record = batches._record
    monkeypatch.setattr(batches, "BATCH_ROWS", 2)
    monkeypatch.setattr(batches, "_record", lambda *given: (record(*given), action()))


@committing
def test_a_real_worker_previews_and_then_loads_once(clerk, broker, monkeypatch):
    with Workers(1, queue="intake"):
        upload = uploads.submit(clerk, Kind.PAYMENTS, "june.csv", PAYMENTS)
        wait_for(lambda: state_of(upload) == "ready")
        preview = uploads.summary_of(upload)
        assert (preview.new, preview.totals, preview.warning_count) == (4, {"amount": 6}, 4)
        assert not PolicyState.objects.exists()

        with monkeypatch.context() as patch:
            patch.setattr(tasks.work, "delay", lambda: None)
            uploads.commit(clerk, upload.pk)
        tasks.watch.delay()
        tasks.watch.delay()
        wait_for(lambda: state_of(upload) == "loaded")
    assert uploads.commit(clerk, upload.pk).state == "loaded"
    kept = Load.objects.get()
    assert (kept.name, kept.loaded_by) == ("june.csv", "user:clerk")
    assert (uploads.summary_of(upload).load_id, upload.percent) == (kept.pk, 100)
    assert PolicyState.objects.count() == 4
    assert not UploadPart.objects.exists()


@committing
def test_progress_shows_during_the_load_and_a_second_worker_keeps_off(
    clerk, messages_lost, monkeypatch
):
    upload, seen = previewed(clerk, Kind.PAYMENTS, PAYMENTS), []
    uploads.commit(clerk, upload.pk)

    def look():
        return Upload.objects.get().line, PolicyState.objects.count(), upload_work.work_once()

    after_each_batch(monkeypatch, lambda: seen.append(elsewhere(look)))
    upload_work.work_once()
    assert seen == [(0, 0, False), (3, 0, False)]
    assert state_of(upload) == "loaded"


@committing
def test_work_that_keeps_breaking_off_is_given_up(clerk, messages_lost, monkeypatch):
    upload = previewed(clerk, Kind.PAYMENTS, PAYMENTS)
    uploads.commit(clerk, upload.pk)
    after_each_batch(monkeypatch, lambda: 1 / 0)
    for _ in range(3):
        with pytest.raises(ZeroDivisionError):
            upload_work.work_once()
        assert state_of(upload) == "loading"
    upload_work.work_once()
    assert state_of(upload) == "refused"
    assert "broke off 3 times" in uploads.faults_of(upload)[0].message
    assert not PolicyState.objects.exists()


@committing
def test_abandoning_stops_a_preview(clerk, messages_lost, monkeypatch):
    upload, stops = uploads.submit(clerk, Kind.PAYMENTS, "file.csv", PAYMENTS), []
    after_each_batch(
        monkeypatch, lambda: stops.append(elsewhere(lambda: uploads.abandon(clerk, upload.pk)))
    )
    upload_work.work_once()
    assert (state_of(upload), len(stops), UploadPart.objects.count()) == ("abandoned", 1, 0)


def test_a_faulty_file_lists_its_rows_and_cannot_be_loaded(clerk):
    upload = previewed(clerk, Kind.PAYMENTS, PAYMENTS + b"R9,P1,2020-02-30,1\n")
    assert [(fault.line, fault.column) for fault in uploads.faults_of(upload)] == [(6, "date")]
    assert not UploadPart.objects.exists()
    with pytest.raises(Conflict, match="was refused"):
        uploads.commit(clerk, upload.pk)


def test_the_file_and_the_role_are_checked_again_when_it_is_loaded(clerk):
    first = previewed(clerk, Kind.PAYMENTS, PAYMENTS)
    second = previewed(clerk, Kind.POLICIES, table("policies", ANN))
    take("payments", "R0,P0,2020-01-01,99")
    for upload in (first, second):
        uploads.commit(clerk, upload.pk)
    upload_work.work_once()
    accounts.set_enabled("clerk", False, "test")
    upload_work.work_once()
    assert (state_of(first), state_of(second)) == ("refused", "refused")
    assert "other content" in uploads.faults_of(first)[0].message
    assert "may not post" in uploads.faults_of(second)[0].message


def test_each_kind_needs_its_role_and_only_the_uploader_loads_a_file(clerk):
    actuary, supervisor = person(Role.ACTUARY), person(Role.SUPERVISOR)
    for user, kind in [(clerk, "index"), (supervisor, "products"), (actuary, "payments")]:
        with pytest.raises(Forbidden):
            uploads.submit(user, Kind(kind), "file", b"x")
    upload = previewed(clerk, Kind.PAYMENTS, PAYMENTS)
    assert [uploads.visible_to(user).count() for user in (supervisor, actuary)] == [1, 0]
    with pytest.raises(Forbidden, match="Only the person who uploaded"):
        uploads.commit(supervisor, upload.pk)


def test_an_upload_cannot_do_what_needs_a_second_person(db):
    supervisor = person(Role.SUPERVISOR)
    with pytest.raises(Forbidden, match="second person"):
        uploads.submit(supervisor, Kind.INDEX, "file", b"x", Options(correction="Revised."))
    take("payments", "R1,P1,2020-03-10,100")
    row = "X1,P1,2020-03-11,reverse,,R1"
    refused = previewed(supervisor, Kind.TRANSACTIONS, table("transactions", row))
    assert "second person" in uploads.faults_of(refused)[0].message
    take("transactions", row)
    assert previewed(supervisor, Kind.TRANSACTIONS, table("transactions", row)).state == "ready"


def test_a_forgotten_upload_is_deleted_after_a_week(clerk):
    upload = previewed(clerk, Kind.PAYMENTS, PAYMENTS)
    for days, state, parts in [(6, "ready", 1), (8, "abandoned", 0)]:
        upload_work.abandon_forgotten(timezone.now() + timedelta(days=days))
        assert (state_of(upload), UploadPart.objects.count()) == (state, parts)


def test_a_file_is_kept_in_parts_up_to_a_limit(clerk, monkeypatch):
    monkeypatch.setattr(uploads, "MEGABYTE", 10)
    monkeypatch.setattr(uploads, "UPLOAD_BYTES", len(PAYMENTS))
    with pytest.raises(Refusal, match="at most"):
        uploads.submit(clerk, Kind.PAYMENTS, "file", PAYMENTS + b"\n")
    assert not Upload.objects.exists()
    assert uploads.summary_of(previewed(clerk, Kind.PAYMENTS, PAYMENTS)).totals == {"amount": 6}
