"""Files, the print run, email, and the command."""

import csv
import errno
import os
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone
from pypdf import PdfReader

from policyadmin.contracts.people import Address
from policyadmin.notices import archive, filing, mailing, making, rendering, tasks
from policyadmin.notices.models import Notice
from policyadmin.refusal import Refusal
from policyadmin.runtime.processes.workers import Workers
from tests.notices.reading import command, people, prepare
from tests.support.book import Book
from tests.support.processes import wait_for


def insure(book, policies):
    for number, named in policies.items():
        book.write(number, "AL", issued="2001-05-10", paid_to="2010-05-10", people=named)
    book.cycle("2002-06-01")


def test_the_command_writes_each_notice_once_and_inside_its_folder(book, tmp_path):
    numbers = ("../../up", "A/B", "A_B", "a\\b", "No. 7 x", "..")
    insure(book, {number: people(address=None) for number in numbers})
    folder = tmp_path / "deep/out"

    assert "Wrote 6 notices" in command(out=folder)

    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert {path.parent for path in files} == {folder}
    starts = sorted(path.name.partition("_statement_")[0] for path in files)
    assert starts == ["A_B", "A_B", "No. 7 x", "_.", "_._.._up", "a_b"]
    assert set(Notice.objects.values_list("sent_how", "sent_to")) == {
        ("file", str(path)) for path in files
    }
    assert "Wrote 0 notices" in command(out=tmp_path / "again")
    assert not any((tmp_path / "again").iterdir())


def test_a_full_disk_marks_nothing_as_sent(book, tmp_path, monkeypatch):
    insure(book, {"A1": people(), "A2": people()})
    synced = []

    def fill_up(descriptor):
        if synced:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        synced.append(descriptor)

    with monkeypatch.context() as patch, pytest.raises(Refusal, match="No space left"):
        patch.setattr(os, "fsync", fill_up)
        command(out=tmp_path)

    assert not Notice.objects.exclude(sent_at=None)
    command(out=tmp_path)
    assert sorted(path.name[:2] for path in tmp_path.iterdir()) == ["A1", "A2"]


def test_another_file_is_never_overwritten(book, tmp_path):
    insure(book, {"A1": people()})
    prepare()
    other = tmp_path / Notice.objects.get().file_name
    other.write_text("someone else's")

    with pytest.raises(Refusal, match="it is not a folder"):
        command(out=other)
    command(out=tmp_path)

    assert other.read_text() == "someone else's"
    assert Notice.objects.get().sent_to.endswith("-2.pdf")


def test_the_print_file_is_in_zip_order_with_a_manifest(book, tmp_path):
    zips = {"A1": "94110", "A2": "02134-1000", "A3": "60601"}
    policies = {n: people(f"={n}", Address("1 Elm St", "Town", "XX", z)) for n, z in zips.items()}
    book.write("A0", "AL", issued="2001-06-10", paid_to="2002-06-10", people=people())
    insure(book, policies | {"NOWHERE": people(address=None)})

    assert "Left 1 notice with no address" in command(paper=tmp_path)

    manifest, merged = sorted(tmp_path.iterdir())
    rows, pages = list(csv.DictReader(manifest.read_text().splitlines())), PdfReader(merged).pages
    assert [(row["policy_number"], row["first_page"], row["pages"]) for row in rows] == [
        ("A2", "1", "2"),
        ("A0", "3", "1"),
        ("A3", "5", "2"),
        ("A1", "7", "2"),
    ]
    assert rows[0]["addressee"] == "'=A2"
    for row in rows:
        text = pages[int(row["first_page"]) - 1].extract_text()
        assert f"Policy {row['policy_number']} " in text
        assert row["zip"] in text
    assert Notice.objects.filter(sent_how="print", sent_to=str(merged)).count() == 4
    assert "nothing to print" in command(paper=tmp_path)


def test_a_long_print_run_continues_in_further_files(book, tmp_path, monkeypatch):
    insure(book, {f"A{n}": people(address=Address("1 Elm St", zip=f"{9 - n}")) for n in range(3)})
    prepare()
    monkeypatch.setattr(filing, "PRINT_FILE_NOTICES", 2)

    files = filing.write_print_files(tmp_path, "test")

    assert sorted(files) == files
    listed = [csv.DictReader(file.manifest.read_text().splitlines()) for file in files]
    assert [[row["zip"] for row in rows] for rows in listed] == [["7", "8"], ["9"]]


def test_email_goes_to_those_who_chose_it(book, inbox, tmp_path):
    insure(book, {"A1": people("Zoë", email="zoe@example.com"), "A2": people()})

    assert "Merged 1 notice" in command(paper=tmp_path)
    assert "Emailed 1 notice" in command(email=True)
    assert "Emailed 0 notices" in command(email=True)

    (message,), notice = inbox.messages, Notice.objects.get(number="A1")
    assert message["Subject"] == "Annual statement for policy A1"
    assert "Dear Zoë," in message.get_body().get_content()
    assert next(message.iter_attachments()).get_content() == archive.pdf_of(notice.pk)
    assert (notice.sent_how, notice.sent_to) == ("email", "zoe@example.com")


def test_a_failed_email_is_retried_and_in_the_end_goes_on_paper(book, inbox, tmp_path):
    addresses = {"BUSY": "busy@example.com", "DEAD": "dead@example.com", "OK": "ok@example.com"}
    insure(book, {number: people(email=address) for number, address in addresses.items()})
    prepare()
    inbox.refuses, now = {"busy@example.com", "dead@example.com"}, timezone.now()

    assert mailing.send_emails(now, "test") == {"sent": 1, "failed": 2}
    assert mailing.send_emails(now + timedelta(minutes=4), "test") == {}
    assert filing.write_print_files(tmp_path, "test") == []
    inbox.refuses.remove("busy@example.com")
    for days in range(1, 9):
        mailing.send_emails(now + timedelta(days=days), "test")
    filing.write_print_files(tmp_path, "test")

    assert list(Notice.objects.order_by("number").values_list("sent_how", "email_attempts")) == [
        ("email", 2),
        ("print", 6),
        ("email", 1),
    ]
    assert "Mailbox busy" in Notice.objects.get(number="DEAD").email_failure


def test_email_is_refused_without_a_server(db):
    with pytest.raises(Refusal, match="POLICYADMIN_SMTP_URL"):
        command(email=True)


@pytest.mark.django_db(transaction=True)
def test_runs_that_race_make_and_send_each_notice_once(tmp_path):
    insure(Book(), {f"A{n}": people() for n in range(6)})
    together = Barrier(3)

    def run(at):
        try:
            for step in (making.make_all, rendering.render_all):
                together.wait(60)
                step()
            together.wait(60)
            return filing.write_files(tmp_path / str(at), "test")
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        written = sum(pool.map(run, range(3)))

    assert written == len(list(tmp_path.rglob("*.pdf"))) == Notice.objects.count() == 6


@pytest.mark.django_db(transaction=True)
def test_a_worker_makes_and_renders_notices_however_often_it_is_told(broker):
    insure(Book(), {"A1": people(), "A2": people()})

    with Workers(1, queue="notices"):
        for _ in range(3):
            tasks.work.delay()
        wait_for(lambda: making.ready().count() == 2)

    assert [notice.status for notice in Notice.objects.all()] == ["unsent", "unsent"]
