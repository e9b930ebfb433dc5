import pytest
from django.utils import timezone

from policyadmin.contracts import facts
from policyadmin.contracts.accounts import Account
from policyadmin.ledger.writing import now
from policyadmin.refusal import Refusal
from policyadmin.reports.chart import DEFAULT_CHART
from tests.reports.rows import picked, report

FIGURES = ("account_code", "opening_balance", "debits", "credits", "closing_balance")


@pytest.fixture
def two_years(book):
    book.write("A", "AL", issued="2009-03-01", premium=600)
    book.pay("A", "2009-03-01", 600, reference="first")
    book.pay("A", "2010-03-05", 650, reference="second")
    book.pay("NOBODY", "2010-04-01", 25, reference="stray")
    book.cycle("2010-12-31")
    return book


def in_use(rows):
    return picked([row for row in rows if any(row[name] for name in FIGURES[1:])], *FIGURES)


def test_the_journal_has_a_debit_and_a_credit_for_each_posting(two_years):
    rows = report("journal", end="2010-03-31")

    assert picked(rows, "event", "reference", "account_name", "debit", "credit") == [
        ("PaymentReceived", "second", "Cash", "650.00", None),
        ("PaymentReceived", "second", "Unapplied cash", None, "650.00"),
        ("PremiumPaid", "second", "Unapplied cash", "600.00", None),
        ("PremiumPaid", "second", "Premiums", None, "600.00"),
        ("SuspenseCredited", "second", "Unapplied cash", "50.00", None),
        ("SuspenseCredited", "second", "Policy suspense", None, "50.00"),
    ]
    assert set(picked(rows, "policy_number", "effective_date")) == {("A", "2010-03-05")}


def test_the_trial_balance_for_the_year(two_years):
    assert in_use(report("trial-balance")) == [
        ("1000", "600.00", "675.00", "0.00", "1275.00"),
        ("2000", "0.00", "650.00", "675.00", "-25.00"),
        ("2100", "0.00", "0.00", "50.00", "-50.00"),
        ("4000", "-600.00", "0.00", "600.00", "-1200.00"),
        ("Total", "0.00", "1325.00", "1325.00", "0.00"),
    ]


def test_by_booked_date_everything_falls_on_the_day_it_was_recorded(two_years):
    assert report("journal", by="booked", end="2010-12-31") == []
    rows = report("trial-balance", by="booked", start=timezone.localdate())
    assert in_use(rows)[0] == ("1000", "0.00", "1275.00", "0.00", "1275.00")


@pytest.mark.parametrize("name", ["journal", "trial-balance", "exhibit", "valuation", "suspense"])
def test_a_closed_period_as_known_at_the_time_outlasts_a_backdated_correction(two_years, name):
    closed, then = report(name, as_of="2010-12-31"), now()

    two_years.reverse("A", "second", "2011-01-10")
    two_years.load("A", facts.DeathReported, "2010-02-01")
    two_years.cycle("2011-01-31")

    assert report(name, as_of="2010-12-31") != closed
    assert report(name, as_of="2010-12-31", known_at=then) == closed


def test_every_account_has_a_default_heading_of_its_own():
    assert set(DEFAULT_CHART) == set(Account)
    assert len({heading.code for heading in DEFAULT_CHART.values()}) == len(Account)


def test_a_company_sets_codes_and_names_and_may_merge_accounts(two_years, settings, tmp_path):
    settings.CHART_OF_ACCOUNTS = tmp_path / "chart.toml"
    settings.CHART_OF_ACCOUNTS.write_text(
        'cash = { code = "0110" }\n'
        'suspense = { code = 2500, name = "Suspense" }\n'
        'unapplied = { code = 2500, name = "Suspense" }\n'
    )

    rows = report("trial-balance")

    assert picked(rows[:1], "account_code", "account_name") == [("0110", "Cash")]
    assert ("2500", "0.00", "650.00", "725.00", "-75.00") in in_use(rows)


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "unreadable"),
        (b"cash = {", "cannot be used"),
        (b"\xff\xfe", "cannot be used"),
        (b"[csah]", "no account `csah`"),
        (b"cash = 1000", "`cash` takes a `code` and a `name`"),
        (b"cash.number = 1", "`cash` takes a `code` and a `name`"),
        (b"cash.code = 10.5", "`cash.code` must be one line"),
        (b"cash.code = 4000", "4000 is both 'Cash' and 'Premiums'"),
    ],
)
def test_a_faulty_chart_is_refused_with_its_cause(settings, tmp_path, content, cause):
    settings.CHART_OF_ACCOUNTS = tmp_path / "chart.toml"
    if content:
        settings.CHART_OF_ACCOUNTS.write_bytes(content)
    with pytest.raises(Refusal, match=cause):
        report("journal")
