"""Whatever is done to a file's bytes, a reader gives rows or a clear refusal, and nothing else."""

import zipfile
from datetime import date
from decimal import Decimal
from functools import partial
from io import BytesIO

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from policyadmin.banking.nacha import read_returns
from policyadmin.intake import reading
from policyadmin.refusal import Refusal
from tests.banking.bank_samples import ANSWER
from tests.intake.samples import PAYMENT_HEADINGS, POLICY, repacked, source, table, workbook

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
read_cpi = partial(reading.read_index, series="CUUR0000SA0")
BOOK = workbook({"June": [PAYMENT_HEADINGS, ["R1", (7, "000"), date(2015, 6, 15), 12.5]]})
FULL_POLICY = POLICY | {"paid_to_date": "6/15/20", "state": "NY", "zip": "501", "suspense": "0"}
FILES = {
    "policies": (reading.read_policies, table(FULL_POLICY)),
    "payments": (reading.read_payments, "reference;policy_number;date;amount\nR;1;15.6.15;1.250,5"),
    "transactions": (
        reading.read_transactions,
        "reference,policy_number,date,type,amount\nR,1,15-Jun-2015,loan,$1.5e3",
    ),
    "prices": (partial(reading.read_prices, fund="A"), "Date,Close,Adj Close\n20200102,9,8.125"),
    "rates": (reading.read_rates, "product,effective_date,rate\nA,42170,5.25%"),
    "dividends": (
        reading.read_dividends,
        "product,effective_date,mortality_ratio,expense,issue_age,year,per_1000\n"
        "A,1/2/20,70%,(1.5),35,2,3.125",
    ),
    "compare": (reading.read_compare, "policy,year,premium,death_benefit,cash_value\nA,1,2,3,4"),
    "flat index": (read_cpi, "series_id\tyear\tperiod\tvalue\nCUUR0000SA0\t2020\tM01\t1.125"),
    "wide index": (read_cpi, "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2020,1,,2"),
    "fred": (read_cpi, "DATE,CPIAUCNS\n2020-01-01,1.125\n2020-02-01,."),
    "api": (
        read_cpi,
        '{"status":"REQUEST_SUCCEEDED","Results":{"series":[{"seriesID":"CUUR0000SA0",'
        '"data":[{"year":"2020","period":"M01","value":"1.125"}]}]}}',
    ),
}
SCRAPS = st.binary(max_size=4) | st.sampled_from(
    [*map(str.encode, [*'",;\t\n\r.-/()%$ 09\x00²٣', "e99", "e-99", "9" * 40, "nan"]), b"\xff\xfe"]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 9_999), st.integers(0, 3), SCRAPS), min_size=1, max_size=3
)


def damaged(edits, content):
    for place, length, scrap in edits:
        at = len(content) - place % (len(content) + 1)  # from the end, where the values are
        content = content[:at] + scrap + content[at + length :]
    return content


def assert_rows_or_clear_refusal(read, content):
    try:
        rows = read(source(content)).all()
    except reading.FaultyFile as refused:
        assert all(str(fault).isprintable() and "." in fault.message for fault in refused.faults)
    else:
        cells = [(field, getattr(row, field)) for row in rows for field in row.__struct_fields__]
        assert not any("\x00" in value for _, value in cells if isinstance(value, str))
        figures = [(field, value) for field, value in cells if isinstance(value, Decimal)]
        assert all(abs(value) < 10**10 for _, value in figures)
        # A dividend scale's expense factor is a gain or a loss.
        assert {field for field, value in figures if value < 0} <= {"expense"}


@pytest.mark.parametrize(("read", "text"), FILES.values(), ids=FILES)
@seeded
@given(edits=EDITS, encoding=st.sampled_from(["utf-8", "utf-8", "utf-16"]))
def test_damaged_text(read, text, edits, encoding):
    assert_rows_or_clear_refusal(read, damaged(edits, text.encode(encoding)))


@pytest.mark.parametrize(("read", "text"), FILES.values(), ids=FILES)
def test_the_undamaged_files_are_sound(read, text):
    assert read(source(text)).all()


@seeded
@given(edits=EDITS)
def test_a_damaged_zip(edits):
    assert_rows_or_clear_refusal(reading.read_payments, damaged(edits, BOOK))


@seeded
@given(edits=EDITS, part=st.sampled_from(zipfile.ZipFile(BytesIO(BOOK)).namelist()))
def test_damage_inside_a_workbook(edits, part):
    content = repacked(BOOK, part, partial(damaged, edits))
    assert_rows_or_clear_refusal(reading.read_payments, content)


@seeded
@given(edits=EDITS)
def test_a_damaged_bank_file_never_gives_another_amount(edits):
    try:
        file = read_returns(damaged(edits, "\n".join(ANSWER[:-2]).encode()))
    except Refusal as refused:
        assert str(refused).isprintable()
    else:
        assert [returned.amount for returned in file.returns] == [Decimal("125.50")]


@seeded
@given(
    days=st.lists(st.dates(date(1940, 1, 1), date(2026, 1, 1)), min_size=1, max_size=5),
    cents=st.integers(1, 10**11),
    european=st.booleans(),
)
def test_a_file_in_one_style_is_read_exactly_or_refused(days, cents, european):
    amount = f"{Decimal(cents) / 100:,.2f}"
    if european:
        amount = amount.translate(str.maketrans(",.", ".,"))
    form = "%d/%m/%Y" if european else "%m/%d/%y"
    rows = [
        {"reference": n, "policy_number": "P", "date": day.strftime(form), "amount": amount}
        for n, day in enumerate(days)
    ]
    try:
        read = reading.read_payments(source(table(*rows, delimiter=";" if european else ","))).all()
    except reading.FaultyFile as refused:
        assert all("first or second" in fault.message for fault in refused.faults)
    else:
        assert [(row.date, row.amount * 100) for row in read] == [(day, cents) for day in days]
