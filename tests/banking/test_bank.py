"""Authorizations, debit files and the bank's answers, on the real ledger."""

import io
import json
import os
from decimal import Decimal
from itertools import count

import pytest
from cryptography.fernet import Fernet
from django.db import connection

from policyadmin.banking import answers, authorizations, debits, items
from policyadmin.banking.models import DraftAuthorization
from policyadmin.contracts import facts
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.people import Person
from policyadmin.contracts.riders.waiver import DisabilityReported
from policyadmin.contracts.terms import Mode
from policyadmin.refusal import Conflict, Refusal
from tests.banking.bank_samples import addenda, entry, record
from tests.intake.loads import command, stored
from tests.intake.samples import real_file
from tests.support.book import TESTER, day

ROUTING, ACCOUNT = "021000021", "5550001234"
FIRST_TRACE = "011000010000001"


@pytest.fixture(autouse=True)
def originator(settings):
    settings.ACH_ORIGINATOR = {
        "company_name": "Acme Life",
        "company_id": "1234567890",
        "bank_name": "First Bank",
        "bank_routing_number": "011000015",
    }


@pytest.fixture
def draw(tmp_path):
    """Writes a file, and gives its amounts by policy as the bank would read them."""
    names = count()

    def draw(due, effective=None):
        out = tmp_path / f"{next(names)}.ach"
        draw.warnings = debits.collect(day(due), out, TESTER, day(effective)).warnings
        lines = out.read_text().splitlines() if out.exists() else []
        return {e[39:54].strip(): Decimal(e[29:39]) / 100 for e in lines if e[0] == "6"}

    return draw


@pytest.fixture
def monthly(book):
    """Pays 105.00 on the 10th, and is paid up to 10 March 2021."""
    book.index("2019-01", "2021-12")
    terms = {"premium": 1200, "premium_mode": Mode.MONTHLY, "paid_to": "2021-03-10"}
    book.write("P1", issued="2020-01-10", **terms)
    authorizations.add("P1", ROUTING, ACCOUNT, TESTER)
    book.cycle("2021-02-01")
    return book


def answer(code, cents, data="", trace=FIRST_TRACE, policy="P1", batch_date="210312"):
    kind = "99" if code.startswith("R") else "98"
    sums = ("0001100001", f"{cents:012}", "0" * 12)
    records = [
        record("101", " 011000015", "1234567890", "210312", "0630", "A", "094", "10", "1"),
        record("5200", "ACME LIFE".ljust(36), "1234567890", "PPD".ljust(19), batch_date),
        entry("26", cents, "021000020000071", policy),
        addenda(kind + code, trace, "", data, "021000020000071"),
        record("8200", "000002", *sums, "1234567890"),
        record("9", "000001", "000001", "00000002", *sums),
    ]
    return "\n".join([*records, *["9" * 94] * 4]).encode()


def in_the_clear(text):
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT 1 FROM {table} t WHERE strpos(t::text, %s) > 0", [text])
            if cursor.fetchone():
                return True
    return False


def test_each_premium_is_drawn_once_and_pays_the_policy(monthly, draw):
    assert draw("2021-03-09") == {}
    assert draw("2021-03-10", "2021-03-15") == {"P1": 105}
    assert draw("2021-03-10") == {}
    assert draw("2021-04-10") == {"P1": 105}
    monthly.cycle("2021-04-20")
    standing = monthly.standing("P1")
    assert (standing.paid_to_date, standing.suspense) == (day("2021-05-10"), 0)
    assert draw("2021-04-20") == {}


def test_suspense_and_payments_not_yet_processed_lessen_the_debit(monthly, draw):
    monthly.pay("P1", "2021-02-01", 30)
    monthly.pay("P1", "2021-04-12", 5)
    assert draw("2021-04-10") == {"P1": 105 + 105 - 35}


def test_nothing_is_drawn_for_an_ended_policy_or_from_a_former_payer(monthly, draw):
    assert draw("2021-06-10") == {}
    assert "P1: By then it" in draw.warnings[0]
    monthly.load("P1", facts.PersonNamed, "2021-02-01", role="owner", person=Person("B", "Bo"))
    assert draw("2021-03-10") == {}
    assert "new authorization" in draw.warnings[0]


def test_a_held_policy_is_drawn_on_unless_its_premium_follows_the_index(book, draw):
    book.index("2019-01", "2020-09", growth=0.03)
    for number, product in [("LEVEL", "COL-WL"), ("RISING", "CIA-E20-RISING")]:
        book.write(number, product, issued="2020-01-10", premium=600, paid_to="2021-01-10")
        authorizations.add(number, ROUTING, ACCOUNT, TESTER)
    book.cycle("2021-01-10")
    assert draw("2021-01-10") == {"LEVEL": 600}
    assert "RISING: Its premium is not known yet" in draw.warnings[0]


def test_nobody_is_debited_early_or_far_ahead(monthly, draw):
    with pytest.raises(Refusal, match="too early"):
        draw("2021-03-10", "2021-03-09")
    with pytest.raises(Refusal, match="31 days ahead"):
        draw("2200-01-01")


def test_a_file_that_cannot_be_saved_records_nothing(monthly, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    before, due, out = stored(), day("2021-03-10"), tmp_path / "debits.ach"
    with pytest.raises(Refusal, match="No such file"):
        debits.collect(due, tmp_path / "absent" / "debits.ach", TESTER)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(Refusal, match="No space left"):
        debits.collect(due, out, TESTER)
    assert (stored(), list(tmp_path.iterdir())) == (before, [])


def test_the_commands_write_a_private_file_and_can_write_it_again(monthly, tmp_path):
    first, second = tmp_path / "first.ach", tmp_path / "second.ach"
    debit = ("bank", "debit", "--due", "2021-03-10", "--out", first)
    assert "****1234, $105.00" in command(*debit, "--dry-run")
    assert "1 debit for $105.00" in command(*debit)
    assert f"627{ROUTING}{ACCOUNT:17}0000010500" in first.read_text()
    assert first.stat().st_mode & 0o777 == 0o600
    with pytest.raises(Conflict, match="exists"):
        command(*debit)
    command("mandate", "revoke", "P1", "--reason", "The owner asked.")
    (file,) = json.loads(command("bank", "files", "--json"))
    command("bank", "rewrite", file["id"], "--out", second)
    assert second.read_bytes() == first.read_bytes()
    assert DraftAuthorization.objects.get().sealed_account == ""


def test_missing_settings_and_the_wrong_key_are_named(monthly, draw, settings):
    settings.FIELD_KEY = Fernet.generate_key()
    with pytest.raises(Refusal, match="POLICYADMIN_FIELD_KEY"):
        draw("2021-03-10")
    settings.ACH_ORIGINATOR = settings.ACH_ORIGINATOR | {"company_id": ""}
    with pytest.raises(Refusal, match=r"Set POLICYADMIN_ACH_COMPANY_ID\."):
        draw("2021-03-10")


def test_an_authorization_is_checked_and_shown_masked(book, monkeypatch):
    book.write("P1", "AL", issued="2020-01-10")
    for number, routing, account, cause in [
        ("P2", ROUTING, ACCOUNT, "no policy P2"),
        ("P1", "021000022", ACCOUNT, "check digit"),
        ("P1", ROUTING, "", "account number"),
    ]:
        with pytest.raises(Refusal, match=cause):
            authorizations.add(number, routing, account, TESTER)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{ACCOUNT}\n"))
    printed = command("mandate", "add", "P1", "--routing", ROUTING) + command("mandate", "list")
    assert (printed.count("****1234"), ACCOUNT in printed) == (2, False)
    with pytest.raises(Conflict, match="already has a bank draft authorization"):
        authorizations.add("P1", ROUTING, ACCOUNT, TESTER)


def test_a_return_reverses_its_payment_once_and_is_not_drawn_again(monthly, draw):
    draw("2021-03-10")
    monthly.cycle("2021-03-11")
    before = stored()
    assert answers.load_returns(answer("R01", 10_500), TESTER, dry_run=True).new == 1
    assert stored() == before
    assert [answers.load_returns(answer("R01", 10_500), TESTER).new for _ in "12"] == [1, 0]
    monthly.cycle("2021-03-12")
    assert monthly.standing("P1").status == "in_grace"
    facts = monthly.view("P1").history.facts.values()
    [reversal] = [fact for fact in facts if isinstance(fact, FactReversed)]
    assert "R01. Insufficient funds" in reversal.reason
    assert not items.open_items()

    assert draw("2021-03-12") == {}
    assert "$105.00 was drawn once" in draw.warnings[0]
    assert draw("2021-04-10") == {"P1": 105}


def test_a_closed_account_ends_the_authorization(monthly, draw):
    draw("2021-03-10")
    answers.load_returns(answer("R02", 10_500), TESTER)
    assert not authorizations.in_force()
    assert [(item.kind, item.number) for item in items.open_items()] == [("revoked", "P1")]


@pytest.mark.parametrize(
    ("cents", "trace", "cause"),
    [
        (10_500, "011000010000009", "matches no debit"),
        (10_000, FIRST_TRACE, "was for $105.00"),
        (10_500, FIRST_TRACE, "already been reversed"),
    ],
)
def test_a_return_that_matches_no_standing_debit_waits_for_a_clerk(
    monthly, draw, cents, trace, cause
):
    draw("2021-03-10")
    monthly.reverse("P1", f"ach:20210310:{FIRST_TRACE}", "2021-03-11")
    content = answer("R01", cents, trace=trace)
    answers.load_returns(content, TESTER)
    item = items.open_items().get()
    assert cause in item.matter
    command("bank", "close", item.pk, "--note", "Asked the bank.")
    assert answers.load_returns(content, TESTER).new == 0
    assert not items.open_items()


def test_a_change_notice_waits_for_a_clerk_and_no_account_number_is_stored_bare(monthly, draw):
    draw("2021-03-10")
    answers.load_returns(answer("C07", 0, "12100035899887766         37"), TESTER)
    (item,) = json.loads(command("bank", "items", "--json"))
    assert (item["date"], item["code"], item["policy_number"]) == ("2021-03-12", "C07", "P1")
    assert "****7766" in item["matter"]
    assert [in_the_clear(text) for text in (ROUTING, ACCOUNT, "99887766")] == [True, False, False]
    command("bank", "apply", item["id"])
    authorization = authorizations.in_force().get()
    assert (authorization.routing_number, authorization.account_type) == ("121000358", "savings")
    assert authorizations.account_number_of(authorization) == "99887766"
    assert not items.open_items()
    assert draw("2021-03-10") == {}


def test_an_answer_naming_another_policy_is_not_taken_for_ours_by_its_trace_number(monthly, draw):
    monthly.write("P2", issued="2020-01-10")
    draw("2021-03-10")
    answers.load_returns(answer("R02", 10_500, policy="P2"), TESTER)
    answers.load_returns(answer("C01", 0, "99887766", policy="P2"), TESTER)
    queued = [(item.kind, item.debit) for item in items.open_items()]
    assert queued == [("unmatched", None), ("change", None)]
    assert authorizations.in_force()
    monthly.cycle("2021-03-12")
    assert monthly.standing("P1").paid_to_date == day("2021-04-10")


def test_unmatched_returns_of_two_months_both_wait_though_their_trace_numbers_repeat(book):
    for batch_date in ("210212", "210312"):
        answers.load_returns(answer("R01", 10_500, batch_date=batch_date), TESTER)
    assert items.open_items().count() == 2


def test_a_withdrawn_authorization_ends_even_if_a_clerk_has_already_reversed_the_payment(
    monthly, draw
):
    draw("2021-03-10")
    monthly.reverse("P1", f"ach:20210310:{FIRST_TRACE}", "2021-03-11")
    assert [answers.load_returns(answer("R07", 10_500), TESTER).new for _ in "12"] == [1, 0]
    assert "The authorization was revoked" in items.open_items().get().matter
    assert draw("2021-04-10") == {}


def test_a_clerk_is_told_when_a_disputed_authorization_has_a_successor(monthly, draw):
    draw("2021-03-10")
    answers.load_returns(answer("C01", 0, "99887766"), TESTER)
    items.apply_change(items.open_items().get().pk, TESTER)
    answers.load_returns(answer("R10", 10_500), TESTER)
    assert "A newer authorization is still in force" in items.open_items().get().matter


def test_an_authorization_on_a_reversed_or_future_issue_does_not_stop_the_others(monthly, draw):
    for number, issued in [("WRONG", "2021-01-20"), ("LATER", "2021-06-01")]:
        monthly.write(number, issued=issued)
        authorizations.add(number, ROUTING, ACCOUNT, TESTER)
    monthly.reverse("WRONG", "issue:WRONG", "2021-02-01")
    assert draw("2021-03-10") == {"P1": 105}


def test_real_answers_for_someone_elses_debits_are_all_queued(book):
    for name in ("return-WEB.ach", "cor-example.ach"):
        command("bank", "returns", real_file(f"bank/{name}"))
    assert [item.code for item in items.open_items()] == ["R01", "R03", "C01"]


def test_a_draft_is_for_the_whole_premium_less_any_dividend_and_none_is_waived(book, draw):
    terms = {"issued": "2011-03-10", "face": 100_000, "paid_to": "2021-03-10"}
    book.write("RIDER", "WL-2017", riders={"accidental_death": "100000.00"}, **terms)
    book.write("CREDIT", "PAR-WL", riders={"dividend_option": "reduce_premium"}, **terms)
    book.write("WAIVED", "WL-2017", riders={"waiver": "true"}, **terms)
    book.load("WAIVED", DisabilityReported, "2021-01-05", began=day("2020-06-01"))
    for number in ("RIDER", "CREDIT", "WAIVED"):
        authorizations.add(number, ROUTING, ACCOUNT, TESTER)
    book.cycle("2021-03-01")
    # The worked example's premiums, and its dividend for year 10.
    less_dividend = Decimal("1492.15") - Decimal("301.32")
    assert draw("2021-03-10") == {"RIDER": Decimal("1405.63"), "CREDIT": less_dividend}
