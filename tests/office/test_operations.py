"""The cycle, reports and files, and the cost in queries of the pages that list things."""

import csv
from io import BytesIO
from zipfile import ZipFile

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from policyadmin.banking.models import BankItem
from policyadmin.cycle import runs
from policyadmin.cycle.models import CycleRun
from policyadmin.intake import upload_work, uploads
from policyadmin.intake.loading import Kind
from policyadmin.intake.models import Load, Upload
from policyadmin.notices import making, rendering
from policyadmin.office import loading, reports
from policyadmin.office.links import url
from policyadmin.policies.models import PolicyState
from policyadmin.reference.changes import CorrectIndex
from policyadmin.reports.registry import REPORTS
from tests.intake.loads import table, take
from tests.office.clerking import link, submit, text_of
from tests.office.test_reference import MONTH, hold_two
from tests.support.book import CPI_W, day, money

TERMS = {"issued": "2015-05-10", "premium": 600, "paid_to": "2030-05-10"}


def again(page):
    return page.client.get(page.request["PATH_INFO"])


def upload(client, kind, content, **options):
    file = SimpleUploadedFile("sent.csv", content)
    return submit(client.get(url("new_upload")), kind=kind, file=file, **options)


def worked(page):
    assert page["Refresh"]
    assert upload_work.work_once()
    page = again(page)
    assert "Refresh" not in page
    return page


def test_a_run_is_started_watched_and_kept(staff, book):
    book.write("P1", "AL", **TERMS)
    form = staff.client("supervisor").get(url("cycle"))

    page = submit(form, through="2020-06-01")
    assert page["Refresh"]
    assert "0 of 1 policies are done" in text_of(page)
    while runs.work_once():
        pass

    page = again(page)
    assert "Refresh" not in page
    assert "Policies 1 Issued 1 Anniversaries 5" in text_of(page)
    assert "Jun 1, 2020 Finished" in text_of(again(form))
    assert "never moves backwards" in text_of(submit(form, through="2020-05-01"))
    assert staff.client("clerk").post(url("cycle"), {"through": "2020-07-01"}).status_code == 403
    assert CycleRun.objects.count() == 1


def test_a_failed_run_says_why_and_stops_reloading(staff, book):
    run = runs.start(day("2020-06-01"), "schedule")
    runs.fail("no worker is running")
    page = staff.client("viewer").get(url("run", run.pk))
    assert "no worker is running" in text_of(page)
    assert "Refresh" not in page


def test_a_preview_is_bounded_and_a_download_is_whole(staff, book, monkeypatch):
    monkeypatch.setattr(reports, "PREVIEW_ROWS", 2)
    for number in ("P1", "P2", "P3"):
        book.write(number, "AL", **TERMS)
    book.cycle("2020-06-01")
    viewer, address = staff.client("viewer"), url("report", "valuation")

    said = text_of(viewer.get(address, {"as_of": "2019-12-31"}))
    assert "as of 2019-12-31 These are the first 2 rows" in said
    assert "P2" in said
    assert "P3" not in said

    sent = viewer.get(address, {"as_of": "2019-12-31", "format": "csv"})
    assert sent.streaming
    assert "valuation_2019-12-31.csv" in sent["Content-Disposition"]
    rows = list(csv.reader(sent.getvalue().decode().splitlines()))
    assert [row[0] for row in rows[1:4]] == ["P1", "P2", "P3"]
    workbook = ZipFile(BytesIO(viewer.get(address, {"format": "xlsx"}).getvalue()))
    assert any(b"P3" in workbook.read(name) for name in workbook.namelist())
    late = viewer.get(address, {"as_of": "2021-01-01", "format": "csv"})
    assert "has run only through 2020-06-01" in text_of(late)


def test_every_report_runs_from_its_blank_form(staff, book):
    book.write("P1", "AL", **TERMS)
    book.cycle("2020-06-01")
    viewer = staff.client("viewer")
    for report in REPORTS.values():
        page = viewer.get(url("report", report.name), {"format": "page"})
        assert page.context["caption"].startswith(report.title)


def test_a_file_is_previewed_then_loaded_once_and_put_on_record(staff, book):
    clerk = staff.client("clerk")
    content = table("payments", "R1,P1,1/2/2020,10.25", "R2,P1,3/2/2020,5")
    preview = worked(upload(clerk, "payments", content, day_first="true"))
    assert "Rows 2 New 2 Already on record 0" in text_of(preview)
    assert "15.25" in text_of(preview)
    assert not PolicyState.objects.exists()

    assert "The file is loaded." in text_of(worked(submit(preview, "commit")))
    submit(preview, "commit")
    assert not upload_work.work_once()

    waiting = clerk.get(url("unmatched", "P1"))
    assert "R2 Feb 3, 2020 5.00" in text_of(waiting)
    record = clerk.get(link(clerk.get(url("uploads")), "sent.csv"))
    assert Load.objects.get().sha256 in text_of(record)
    assert "15.25" in text_of(record)


def test_an_assumed_date_order_is_told_above_the_preview(staff, book):
    content = table("payments", "R1,P1,3/4/2020,5")
    shown = text_of(worked(upload(staff.client("clerk"), "payments", content)))
    assert shown.index("No date in this file shows") < shown.index("Rows 1 New 1")


def test_faults_are_listed_by_row_for_those_who_may_load_the_kind(staff, book):
    content = table("payments", "R1,P1,2020-01-01,5", "R2,P1,2020-01-01,five")
    page = worked(upload(staff.client("clerk"), "payments", content))
    assert "1 fault Line Column Value Problem 3 amount five" in text_of(page)
    assert "Load the file" not in text_of(page)
    assert "five" not in text_of(staff.client("actuary").get(page.request["PATH_INFO"]))
    assert not PolicyState.objects.exists()


def test_only_its_sender_loads_a_file_and_it_can_be_abandoned(staff, book):
    page = worked(upload(staff.client("clerk"), "payments", table("payments", "R,P,2020-01-01,5")))
    other = staff.client("supervisor").post(page.request["PATH_INFO"], {"commit": ""})
    assert other.status_code == 403
    assert "Abandoned" in text_of(submit(page, "abandon"))


def test_an_upload_is_refused_for_its_size_its_kind_or_an_option(staff, monkeypatch):
    monkeypatch.setattr(loading.UploadForm.base_fields["file"], "most_bytes", 10)
    supervisor = staff.client("supervisor")
    assert "at most 200 MB. Split it." in text_of(upload(supervisor, "payments", b"x" * 11))
    assert "takes no fund" in text_of(upload(supervisor, "payments", b"x", fund="equity"))
    assert "not one of the available" in text_of(upload(supervisor, "products", b"x"))
    assert not Upload.objects.exists()


def test_a_loaded_month_can_release_its_holds_at_once(staff, book):
    hold_two(book)
    preview = worked(
        upload(staff.client("actuary"), "index", table("index", f"{CPI_W},{MONTH},99"))
    )
    loaded = worked(submit(preview, "commit"))
    assert "2 policies were released" in text_of(submit(loaded, "follow_up"))


def test_queries_do_not_grow_with_rows(staff, book):
    pinned = {
        url("reference"): 9,
        url("index_series", CPI_W): 10,
        url("fund_prices", "EQUITY"): 10,
        url("products"): 9,
        url("product", "AL", 1): 11,
        url("cycle"): 12,
        url("uploads"): 10,
        url("report", "valuation", format="page"): 13,
        url("queue", "returns"): 9,
        url("queue", "undeliverable"): 10,
    }
    client = staff.client("administrator")
    book.index("2015-01", "2016-12")

    def queries(address):
        client.get(address)
        with CaptureQueriesContext(connection) as made:
            assert client.get(address).status_code == 200
        return len(made)

    for batch in (range(1, 2), range(2, 6)):
        for n in batch:
            book.write(f"P{n}", "AL", **TERMS)
            book.change(
                CorrectIndex(series=CPI_W, month=day("2015-01"), value=money(n), reason="-")
            )
            book.cycle(f"2020-06-0{n}")
            take("prices", f"EQUITY,2020-01-0{n},10")
            uploads.submit(staff.user("clerk", f"clerk{n}"), Kind.PAYMENTS, "a.csv", b"x")
            BankItem.objects.create(kind="unmatched", key=n, on=day("2020-06"), number=f"P{n}")
        making.make_all()
        rendering.render_all()
        assert {address: queries(address) for address in pinned} == pinned
