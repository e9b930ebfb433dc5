"""The same table, saved in every way, reads the same; and a broken one says what is wrong."""

import pickle
from datetime import date
from decimal import Decimal

import pytest

from policyadmin.intake.reading import (
    FaultyFile,
    PaymentRow,
    limits,
    read_payments,
    read_policies,
)
from tests.intake.samples import POLICY, only_fault, payments, refusal, source, table, warnings

HEADINGS = "reference,policy_number,date,amount\n"
CLEAN = HEADINGS + "Zoë-1,007,2015-06-15,12.50\n"

SAVED = {
    "plain": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ë", "e\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "dos end of file": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "title rows": "Lockbox; June, 2015\nDate,2015-06-30\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n  \n"),
    "empty columns": ",reference,,policy_number,date,amount,\n,Zoë-1,,007,2015-06-15,12.50,\n",
    "delimiter after each row": HEADINGS + "Zoë-1,007,2015-06-15,12.50,\n",
    "spaces": CLEAN.replace(",", " , "),
    "headings as words": 'Amount ($),DATE,Policy Number,Reference\n12.50,2015-06-15,"007",Zoë-1',
    "text formula": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_is_saved(content):
    [row] = read_payments(source(content)).all()
    assert row == PaymentRow(row.line, "Zoë-1", "007", date(2015, 6, 15), Decimal("12.50"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel workbook"),
        ("a,b\n1,2\n", "needs the columns reference, policy_number, date, amount"),
        ("reference,date,amount\n", "policy_number: This column is missing"),
        (HEADINGS.replace("date", "date,Date"), "Two columns have this heading"),
        (
            CLEAN.encode() + "é,1,2015-06-15,1".encode("cp1252"),
            "line 3: Only part of the file is UTF-8",
        ),
        (CLEAN.replace("Zoë", "Иванов").encode("cp1251"), "line 2: The encoding is neither"),
        (CLEAN.replace("Zoë", "José").encode("mac_roman"), "line 2: The encoding is neither"),
        (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
        (CLEAN + "R,1,2015-06-15,1,250.00", "line 3: The row has 5 values under 4 headings"),
        (CLEAN + '"R,1,2015-06-15,1\nS,1,2015-06-15,1', "line 3: A quotation mark is unclosed"),
        (CLEAN + "Total,,,12.50", "line 3: This looks like a row of totals"),
        (CLEAN + HEADINGS, "line 3: The headings are repeated"),
        (CLEAN + "Zoë-1,007,2015-06-15,13", "Line 2 has the same reference with other details"),
        pytest.param(CLEAN + "x" * 100_001, "line 3: The row is longer", id="endless row"),
        pytest.param(CLEAN + "\n" * 2_000_000, "more than 2,000,000 lines", id="too many lines"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(content, cause):
    assert cause in str(only_fault(read_payments(source(content))))


def test_a_file_too_large_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as sparse:
        sparse.truncate(limits.FILE_BYTES + 1)
    assert "larger than 1,024 MB" in only_fault(read_payments(source(path))).message


def test_a_missing_file_is_named(tmp_path):
    fault = only_fault(read_payments(source(tmp_path / "june.csv")))
    assert fault.message.startswith("june.csv cannot be opened")


def test_one_windows_byte_at_the_end_decides_the_encoding():
    content = payments(policy_number=["P" * 40] * 16_000 + ["Müller"]).encode("cp1252")
    assert len(content) > limits.MEGABYTE
    assert read_payments(source(content)).all()[-1].policy_number == "Müller"


def test_a_stated_encoding_is_used():
    content = CLEAN.replace("Zoë", "Иванов").encode("cp1251")
    assert read_payments(source(content, encoding="cp1251")).all()[0].reference == "Иванов-1"
    assert "not a known" in only_fault(read_payments(source(content, encoding="hex"))).message


def test_an_unquoted_comma_cannot_shift_an_amount_into_an_empty_column():
    start = "COL-WL,Ann,1975-03-21,F,2015-06-15"
    content = f"{','.join(POLICY)},annual_premium\nA,{start},9000,\nB,{start},125,500,\n"
    assert only_fault(read_policies(source(content))).line == 3


def test_an_unknown_column_is_named_in_a_warning():
    reading = read_policies(source(table(POLICY | {"Agent": "Bob"})))
    assert warnings(reading) == "line 1, 'Agent': This column is not known, and is left out."


@pytest.mark.parametrize(
    ("heading", "meant"),
    [("anual_premium", "annual_premium"), ("Paid To", "paid_to_date"), ("emial", "email")],
)
def test_a_misspelled_column_is_a_fault(heading, meant):
    fault = only_fault(read_policies(source(table(POLICY | {heading: "1"}))))
    assert fault.value == heading
    assert meant in fault.message


def test_a_repeated_row_counts_once():
    reading = read_payments(source(CLEAN + "Zoë-1,007,6/15/2015,$12.5\n"))
    assert len(reading.all()) == 1
    assert "line 3: This repeats line 2" in warnings(reading)


def test_headings_alone_load_nothing_and_say_so():
    assert warnings(read_payments(source(HEADINGS))) == "The file has no rows to load."


def test_faults_of_reader_and_consumer_come_as_one_list_in_line_order():
    content = 'Title\n"two\nlines"\n' + HEADINGS + "A,1,2015-06-15,1\n\nB,,soon,1\n"
    reading = read_payments(source(content))
    with pytest.raises(FaultyFile) as raised, reading as rows:
        for row in list(rows):
            reading.report.fault("This is in use.", row.line, "reference", row.reference)
    assert str(pickle.loads(pickle.dumps(raised.value))).splitlines() == [
        "The file has 3 faults, so none of it was used.",
        "  line 5, reference, 'A': This is in use.",
        "  line 7, policy_number: This is blank. Fill it in.",
        "  line 7, date, 'soon': This is not a date. Write it as 2015-06-15.",
    ]


def test_a_bad_last_row_refuses_the_file_even_if_the_consumer_stops_early():
    reading = read_payments(source(payments(amount=["1"] * 2_000 + ["x"])))
    with pytest.raises(FaultyFile, match="line 2002"), reading as rows:
        next(rows)


def test_the_list_of_faults_is_bounded_but_the_count_is_not():
    refused = refusal(read_payments(source(payments(amount=["x"] * 10_005))))
    assert (len(refused.faults), refused.total) == (10_000, 10_005)
    assert str(refused).endswith("and 5 more.")
