from datetime import date, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace

from policyadmin.banking.nacha import Debit, Originator, read_returns, write_debits
from policyadmin.refusal import Refusal
from tests.banking.bank_samples import ANSWER, record
from tests.intake.samples import real_file

ACME = Originator("Acme Life Insurance Co", "1234567890", "First Bank", "011000015")
DEBIT = Debit("P1001", "Zoë Strauß-Łęcka", "021000021", "0012345678", Decimal("125.50"))


def written(debits, originator=ACME, first_sequence=7):
    return write_debits(
        originator,
        debits,
        effective_date=date(2026, 1, 5),
        created=datetime.fromisoformat("2026-01-02T18:30"),
        first_sequence=first_sequence,
    )


def lines_of(file):
    return file.content.decode("ascii").splitlines()


def test_a_debit_file_field_by_field():
    other = Debit("P2", "Bob\nLee", "121000358", "99", Decimal("0.07"), "savings")
    file = written([DEBIT, other])
    sums = ("0014200037", "000000012557", "000000000000")  # 02100002 + 12100035
    assert lines_of(file) == [
        record(
            *("101", " 011000015", "1234567890", "2601021830", "A", "094101"),
            *("FIRST BANK".ljust(23), "ACME LIFE INSURANCE CO"),
        ),
        record(
            *("5225", "ACME LIFE INSURA", " " * 20, "1234567890", "PPD", "INS PREM  ", " " * 6),
            *("260105", "   ", "1", "01100001", "0000001"),
        ),
        record(
            *("627", "021000021", "0012345678".ljust(17), "0000012550", "P1001".ljust(15)),
            *("ZOE STRAUSS-LECKA".ljust(22), "  0", "011000010000007"),
        ),
        record(
            *("637", "121000358", "99".ljust(17), "0000000007", "P2".ljust(15)),
            *("BOB LEE".ljust(22), "  0", "011000010000008"),
        ),
        record("8225", "000002", *sums, "1234567890", " " * 25, "01100001", "0000001"),
        record("9", "000001", "000001", "00000002", *sums),
        *["9" * 94] * 4,
    ]
    assert file.trace_numbers == ("011000010000007", "011000010000008")
    assert file.total == Decimal("125.57")


@pytest.mark.parametrize(("debits", "blocks"), [(5, 1), (6, 1), (7, 2), (16, 2), (17, 3)])
def test_records_fill_whole_blocks_of_ten(debits, blocks):
    lines = lines_of(written([DEBIT] * debits))
    assert len(lines) == 10 * blocks
    assert int(lines[debits + 3][7:13]) == blocks


def test_the_entry_hash_keeps_its_last_ten_digits():
    lines = lines_of(written([replace(DEBIT, routing_number="322271627")] * 1_000))
    assert lines[1_002][10:20] == lines[1_003][21:31] == "2227162000"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"routing_number": "021000012"}, "check digit"),
        ({"routing_number": "000000000"}, "check digit"),
        ({"routing_number": "21000021"}, "nine digits"),
        ({"account_number": "1" * 18}, "1 to 17"),
        ({"account_type": "loan"}, "checking or savings"),
        ({"name": " "}, "name is blank"),
        *[({"amount": Decimal(text)}, "whole cents") for text in ("0", "1.005", "1e8", "NaN")],
    ],
)
def test_a_debit_that_the_bank_would_reject_is_refused(change, cause):
    with pytest.raises(Refusal, match=f"P1001.*{cause}"):
        written([replace(DEBIT, **change)])


def test_a_file_that_the_bank_would_reject_is_refused():
    with pytest.raises(Refusal, match="no debits"):
        written([])
    with pytest.raises(Refusal, match="trace sequence"):
        written([DEBIT, DEBIT], first_sequence=9_999_999)
    with pytest.raises(Refusal, match="total"):
        written([replace(DEBIT, amount=Decimal(99_999_999))] * 101)
    with pytest.raises(Refusal, match="company id"):
        written([DEBIT], replace(ACME, company_id="12345678901"))


def test_account_numbers_stay_out_of_logs():
    [change] = read_returns("\n".join(ANSWER).encode()).changes
    assert "12345678" not in repr([DEBIT, written([DEBIT])])
    assert "99887766" not in repr(change)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(ANSWER),
        "".join(ANSWER),
        "\r\n".join(map(str.rstrip, ANSWER[:-2])) + "\r\n\x1a",
        "\n".join(ANSWER).replace("ANN LEE", "ANN LE\N{COMBINING ACUTE ACCENT}E"),
    ],
    ids=["lines", "unbroken", "trimmed", "accented"],
)
def test_returns_and_changes(text):
    file = read_returns(text.encode())
    [returned], [change] = file.returns, file.changes
    assert file.created == date(2026, 1, 5)
    assert (returned.code, returned.original_trace) == ("R15", "011000010000007")
    assert (returned.amount, returned.is_debit) == (Decimal("125.50"), True)
    assert returned.identification == "P1001"
    assert returned.date_of_death == date(2025, 12, 30)
    assert "has died" in returned.meaning
    corrected = (change.routing_number, change.account_number, change.transaction_code)
    assert corrected == ("121000358", "99887766", "37")


@pytest.mark.parametrize(
    ("line", "old", "new", "cause"),
    [
        (1, "101", "ref", "not a NACHA file"),
        (3, "12550", "12551", "line 7: the total of debits in cents is given as 12550"),
        (3, "011000015", "011000025", "line 7: the entry hash"),
        (3, "12550", "125.5", "line 3: a field that must be digits"),
        (3, "ANN", "ANNE", "line 3: the record is not 94"),
        (4, "R15", "X15", "line 3: the entry lacks"),
        (6, ANSWER[5], "", "line 7: the count of entries and addenda"),
        (7, ANSWER[6], "", "line 8: the record is out of place"),
        (8, "9000001", "9000002", "line 8: the count of batches"),
        (8, "12550", "12551", "line 8: the total of debits"),
        (8, ANSWER[7], "", "cut short"),
    ],
)
def test_a_damaged_bank_file_is_refused(line, old, new, cause):
    lines = [text.replace(old, new) if at == line else text for at, text in enumerate(ANSWER, 1)]
    with pytest.raises(Refusal, match=cause):
        read_returns("\n".join(lines).encode())


def test_a_debit_file_loaded_by_mistake_is_refused():
    with pytest.raises(Refusal, match="no returns"):
        read_returns(written([DEBIT]).content)


def test_real_returns():
    file = read_returns(real_file("bank/return-WEB.ach").read_bytes())
    assert [(r.code, r.original_trace, str(r.amount), r.is_debit) for r in file.returns] == [
        ("R01", "091400600000001", "123.54", True),
        ("R03", "091400600000003", "45.65", False),
    ]


def test_a_real_change_notice():
    [change] = read_returns(real_file("bank/cor-example.ach").read_bytes()).changes
    assert (change.code, change.original_trace) == ("C01", "121042880000001")
    assert change.account_number == "1918171614"


def test_entry_and_totals_match_a_real_debit_file():
    real = real_file("bank/ppd-debit.ach").read_text().splitlines()
    debit = Debit("", real[2][54:76], real[2][3:12], real[2][12:29].strip(), Decimal(1_000_000))
    bank = replace(ACME, company_id="121042882", bank_routing_number="121042882")
    ours = lines_of(written([debit], bank, first_sequence=1))
    assert ours[2:] == [line.upper().ljust(94) for line in real[2:]]
