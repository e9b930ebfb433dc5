import os
import stat
import threading
from datetime import UTC, datetime
from io import StringIO
from zipfile import ZipFile

import msgspec
import pytest
from cryptography.fernet import Fernet
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.test import TransactionTestCase

from policyadmin.access import accounts
from policyadmin.contracts import facts
from policyadmin.cycle.models import CycleRun
from policyadmin.ledger.models import LedgerEvent
from policyadmin.refusal import Refusal
from policyadmin.runtime.backups import archive, saving
from tests.support.book import Book

pytestmark = pytest.mark.django_db(transaction=True)

AWKWARD = "Zoë\t\\N\n\\.\n"


def run(*arguments):
    said = StringIO()
    call_command(*map(str, arguments), stdout=said, stderr=said)
    return said.getvalue()


def everything():
    """Each table that the database has, whether or not a backup knows of it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        tables = {name for (name,) in cursor.fetchall()} - {"django_migrations"}
        return {t: sorted(cursor.execute(f"SELECT t::text FROM {t} t").fetchall()) for t in tables}


def start_afresh():
    TransactionTestCase._fixture_teardown(None)


def rewritten(path, change, members=None):
    """A backup with a good checksum, whose manifest `change` has edited."""
    copy = path.with_name("rewritten")
    with ZipFile(path) as old, archive.creating(copy, overwrite=True) as new:
        manifest = msgspec.json.decode(old.read(archive.MANIFEST))
        change(manifest)
        members = {archive.MANIFEST: msgspec.json.encode(manifest), **(members or {})}
        for name in old.namelist():
            new.writestr(name, members.get(name) or old.read(name))
    return copy


@pytest.fixture
def book():
    book = Book()
    book.index("2009-01", "2013-01", growth=0.03)
    book.write("P1", issued="2010-07-01", premium=600, paid_to="2012-07-01")
    book.cycle("2012-07-01")
    accounts.add("ann", accounts.Role.CLERK, "correct horse battery", "test")
    Session.objects.create(pk="k", session_data=AWKWARD, expire_date=datetime.now(UTC))
    return book


@pytest.fixture
def backup(book, tmp_path):
    run("backup", tmp_path / "backup")
    return tmp_path / "backup"


def test_everything_comes_back_and_work_goes_on(book, backup, settings):
    before = everything()
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    start_afresh()
    settings.FIELD_KEY = Fernet.generate_key().decode()
    said = run("restore", backup)
    assert everything() == before
    assert "another field key" in said
    assert "1 policy: all is in order" in said

    book.post("P1", facts.PaymentReceived, "2012-07-01", amount=600)
    last_run, ann = CycleRun.objects.get(), accounts.find("ann")
    assert book.cycle("2012-08-01").pk == last_run.pk + 1
    assert (
        accounts.add("bob", accounts.Role.VIEWER, "correct horse battery", "test").pk == ann.pk + 1
    )
    with pytest.raises(DatabaseError, match="append-only"):
        LedgerEvent.objects.update(recorded_by="")


def test_a_backup_is_of_one_instant(book, tmp_path, monkeypatch):
    before, save = everything(), saving._save

    def pay():
        book.post("P1", facts.PaymentReceived, "2012-07-01", amount=1)
        connection.close()

    def save_after_a_payment(*arguments):
        clerk = threading.Thread(target=pay)
        clerk.start()
        clerk.join()
        return save(*arguments)

    monkeypatch.setattr(saving, "_save", save_after_a_payment)
    run("backup", tmp_path / "backup")
    assert everything() != before
    start_afresh()
    run("restore", tmp_path / "backup")
    assert everything() == before


def test_no_file_is_overwritten_unasked_or_left_half_written(backup, tmp_path, monkeypatch):
    first = backup.read_bytes()
    for path, cause in [(backup, "exists"), (tmp_path, "not a file"), (backup / "x", "cannot be")]:
        with pytest.raises(Refusal, match=cause):
            run("backup", path)

    def disk_full(descriptor):
        raise OSError(28, os.strerror(28))

    with monkeypatch.context() as patch, pytest.raises(Refusal, match="No space left"):
        patch.setattr(os, "fsync", disk_full)
        run("backup", backup, "--overwrite")
    assert (list(tmp_path.iterdir()), backup.read_bytes()) == ([backup], first)
    run("backup", backup, "--overwrite")
    assert backup.read_bytes() != first


def test_only_an_empty_database_is_restored_into(backup):
    for use in (
        lambda: None,
        lambda: Book().index("2000-01", "2000-02"),
        lambda: accounts.add("bob", accounts.Role.VIEWER, "correct horse battery", "test"),
    ):
        use()
        before = everything()
        with pytest.raises(Refusal, match="not empty"):
            run("restore", backup)
        assert everything() == before
        start_afresh()


def test_a_damaged_or_newer_file_changes_nothing(backup, tmp_path):
    start_afresh()
    before, whole, bad = everything(), backup.read_bytes(), tmp_path / "bad"
    for at in (*range(0, len(whole), len(whole) // 15), 10, len(whole) - 65, len(whole) - 1):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            bad.write_bytes(damaged)
            with pytest.raises(Refusal, match=r"damaged|not a policyadmin backup"):
                run("restore", bad)
    for newer in (
        lambda manifest: manifest.update(format=2, tables="of another shape"),
        lambda manifest: manifest.update(release="999.0.0"),
    ):
        with pytest.raises(Refusal, match="made by a newer policyadmin"):
            run("restore", rewritten(backup, newer))
    later = rewritten(backup, lambda manifest: manifest["migrations"].append(["axes", "9999_x"]))
    with pytest.raises(Refusal, match=r"needs the migration axes\.9999_x"):
        run("restore", later)
    with pytest.raises(Refusal, match="not a policyadmin backup"):
        run("restore", rewritten(backup, lambda manifest: manifest.update(release="soon")))
    with pytest.raises(Refusal, match="cannot be read"):
        run("restore", tmp_path / "absent")
    orphan = {archive.member("auth_user_groups"): b"1\t99\t99\n"}
    with pytest.raises(Refusal, match="refused the backup"):
        run("restore", rewritten(backup, lambda manifest: None, orphan))
    assert everything() == before


def test_an_earlier_release_is_restored_and_upgraded(book, backup):
    def before_sessions_and_long_names(manifest):
        later = {"0012_alter_user_first_name_max_length"}
        loader = MigrationLoader(None)
        gone = {
            n
            for key in loader.graph.nodes
            if key[1] in later or key[0] == "sessions"
            for n in loader.graph.backwards_plan(key)
        }
        manifest["migrations"] = [key for key in manifest["migrations"] if tuple(key) not in gone]
        state = loader.project_state([tuple(key) for key in manifest["migrations"]])
        kept = {model._meta.db_table for model in state.apps.get_models(include_auto_created=True)}
        manifest["tables"] = [table for table in manifest["tables"] if table["name"] in kept]

    standing, tables = book.standing("P1"), everything().keys()
    release = {archive.member("runtime_release"): b"1\t0.0.1\tearlier\t2020-01-01 00:00:00+00\n"}
    start_afresh()
    run("restore", rewritten(backup, before_sessions_and_long_names, release))
    assert (book.standing("P1"), everything().keys()) == (standing, tables)
    assert not Session.objects.exists()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE auth_user SET first_name = repeat('a', 150)")
        assert cursor.rowcount == 1


def test_every_migration_can_be_part_of_a_restore():
    """A restore applies them by name, inside its one transaction: our dependencies' too."""
    migrations = MigrationLoader(None).disk_migrations
    assert ("ledger", "0001_initial") in migrations
    assert [key for key, each in migrations.items() if each.replaces or not each.atomic] == []
