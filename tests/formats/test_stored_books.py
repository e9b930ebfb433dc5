"""A book that an earlier release stored opens whole in this one, and goes on."""

import json
import zipfile
from decimal import Decimal

import pytest
from django.apps import apps
from django.conf import global_settings
from django.core.management import call_command
from django.db.migrations.loader import MigrationLoader

from policyadmin.access import accounts, tokens
from policyadmin.approvals import acting
from policyadmin.banking import authorizations, debits
from policyadmin.banking.models import BankFile
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import RULES_VERSION, Entry
from policyadmin.contracts.history import written
from policyadmin.intake import upload_work, uploads
from policyadmin.intake.models import Upload
from policyadmin.ledger.models import LedgerEvent
from policyadmin.notices import archive, making, rendering
from policyadmin.notices.models import Notice
from policyadmin.policies import queues
from policyadmin.runtime import settings as real_settings
from tests.formats import story
from tests.formats.make_book import BOOKS
from tests.formats.paperwork import ACCOUNT_NUMBER, FIELD_KEY, PASSWORD, TOKEN
from tests.formats.stored_events import stored_types
from tests.support.book import Book, day

RELEASES = sorted(BOOKS.iterdir())


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_it_is_restored_and_carried_on_for_a_year(folder, settings, broker, tmp_path):
    shown, book = json.loads((folder / "shown.json").read_text()), Book()
    settings.FIELD_KEY = FIELD_KEY
    settings.PASSWORD_HASHERS = real_hashers()

    call_command("restore", str(folder / "book.zip"))

    assert book.faults() == []
    assert_holds(story.shown(), shown if made_by_todays_rules(folder) else recorded(shown))
    for number in shown:
        assert_the_rules_give_the_record(book.view(number))
    finish_the_paperwork(tmp_path)
    carry_on(book)
    assert book.faults() == []


def made_by_todays_rules(folder):
    with zipfile.ZipFile(folder / "book.zip") as file:
        rows = file.read(f"tables/{LedgerEvent._meta.db_table}.tsv").decode().splitlines()
    return any(row.split("\t")[9] == str(RULES_VERSION) for row in rows)


def recorded(shown):
    """A loan and a surrender are quoted by the present rules. Neither quote was ever recorded."""
    quotes = ("loan_available", "net_surrender_value")
    return {
        number: {name: value for name, value in figures.items() if name not in quotes}
        for number, figures in shown.items()
    }


def real_hashers():
    """The tests' own settings have only a quick one."""
    return getattr(real_settings, "PASSWORD_HASHERS", global_settings.PASSWORD_HASHERS)


def assert_holds(now, then, path=""):
    """A later release may show more."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value, f"{path}.{name}")
    elif isinstance(then, list):
        for at, (item, value) in enumerate(zip(now, then, strict=True)):
            assert_holds(item, value, f"{path}[{at}]")
    else:
        assert now == then, path


def assert_the_rules_give_the_record(view):
    if all(record.rules == RULES_VERSION for _, record in view.history.standing):
        facts = view.history.live_facts()
        again = advance(view.history.opening(written(facts)), facts, view.data, day(story.THROUGH))
        now, then = (list(map(Entry.unworded, e)) for e in (again.entries, view.history.entries()))
        assert now == then, "Raise RULES_VERSION, if this is meant."


def finish_the_paperwork(folder):
    clerk, admin = accounts.find("clerk"), accounts.find("admin")
    assert tokens.holder(TOKEN) == clerk
    assert clerk.check_password(PASSWORD)

    second = accounts.add("second", accounts.Role.ADMINISTRATOR, PASSWORD, "a test")
    decided = [acting.approve(second, proposal.pk) for proposal in acting.pending()]
    assert [proposal.proposed_by for proposal in decided] == [clerk, admin]

    uploads.commit(clerk, Upload.objects.get().pk)
    assert upload_work.work_once()
    assert Upload.objects.get().state == "loaded"

    assert authorizations.account_number_of(authorizations.in_force().get()) == ACCOUNT_NUMBER
    debits.write_again(BankFile.objects.get().pk, folder / "debits.ach")
    assert ACCOUNT_NUMBER in (folder / "debits.ach").read_text()

    assert rendering.render_all() > 0
    assert not archive.unprintable().exists()
    assert all(archive.pdf_of(n.pk).startswith(b"%PDF") for n in archive.notices_of("INDEXED"))


def carry_on(book):
    # CPI-W stands 20% above where it was at issue, and the linked series at 100 × 2 against 100.
    book.index("2006-02", "2006-02", values={"2006-02": round(1.2 * 100 * 1.03**17, 6)})
    book.index("2002-01", "2006-12", series="NEWBASE")
    book.prices("2006-01", "2006-12")
    payers = ("INDEXED", "ACCUMULATING", "FLEXIBLE", "ADJUSTABLE", "REINSTATED")
    for number in payers:
        book.pay(number, "2006-05-10", 600, reference=f"{number}-2006")

    book.cycle("2006-12-31")
    making.make_all()

    assert not queues.held().exists()
    for number in payers:
        now = book.standing(number)
        assert (now.status, book.view(number).years[-1].duration) == ("in_force", 5)
    assert book.standing("INDEXED").death_benefit == 12_000
    assert book.standing("HELD").death_benefit == 20_000
    assert book.standing("VARIABLE").paid_to_date == day("2005-05-10")
    assert book.standing("DEBITED").paid_to_date == day("2006-02-10")
    assert book.view("FLEXIBLE").history.facts["uploaded"].amount == Decimal(70)
    assert archive.notices_of("INDEXED").filter(topic="statement:5").exists()
    assert not Notice.objects.filter(replaces__isnull=False).exists()


def test_the_books_have_every_event_and_migration_and_the_present_rules():
    events, rules, migrations = set(), set(), set()
    for folder in RELEASES:
        with zipfile.ZipFile(folder / "book.zip") as file:
            rows = file.read(f"tables/{LedgerEvent._meta.db_table}.tsv").decode().splitlines()
            events |= {tuple(row.split("\t")[2:4]) for row in rows}
            rules |= {row.split("\t")[9] for row in rows}
            migrations |= set(map(tuple, json.loads(file.read("manifest.json"))["migrations"]))
    ours = {app.label for app in apps.get_app_configs() if app.name.startswith("policyadmin.")}
    shipped = {key for key in MigrationLoader(None).disk_migrations if key[0] in ours}
    current = {(name, str(kind.version)) for name, kind in stored_types().items()}
    assert (current - events, shipped - migrations) == (set(), set()), "Add a stored book."
    assert str(RULES_VERSION) in rules, "Add a stored book."
