from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import call_command
from pytest import approx

import policyadmin.demo
from policyadmin.contracts import facts
from policyadmin.contracts.servicing.claims import ClaimSettled
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.loans import LoanGranted
from policyadmin.notices.models import Notice
from policyadmin.policies import viewing
from policyadmin.policies.models import QueueItem
from policyadmin.reference.changes import Substitute
from tests.intake.samples import real_file
from tests.support.book import day

HERE = Path(__file__).parent
CPI_U = Path(policyadmin.demo.__file__).with_name("data") / "cpi-u.csv"
FILES = {
    "product.toml": "products",
    **{f"{kind}.csv": kind for kind in ("rules", "rates", "policies", "payments", "transactions")},
    "findings.csv": "transactions",
}


class Folder:
    def __init__(self, book, out):
        self.book, self.out = book, out

    def load(self, name, *, but=()):
        for file, kind in FILES.items():
            if (HERE / name / file).exists() and kind not in but:
                call_command("load", kind, str(HERE / name / file))

    def run(self, name, through="2026-03-10"):
        self.load(name)
        self.book.cycle(through)

    def print_notices(self):
        call_command("notices", "--print", str(self.out))

    def shown(self, number, as_of=None):
        return viewing.as_json(self.book.view(number, as_of))

    def proceeds(self, number):
        return str(self.shown(number)["claim"]["proceeds"])

    def queue(self, number):
        items = QueueItem.objects.filter(number=number, closed_at=None)
        return " ".join(item.matter for item in items)

    def letters(self, number):
        return set(Notice.objects.filter(number=number).values_list("kind", flat=True))


@pytest.fixture
def case(book, tmp_path):
    return Folder(book, tmp_path)


@pytest.fixture
def cpi(book):
    call_command("load", "index", str(CPI_U))


@pytest.fixture
def stock_market(book):
    call_command("load", "prices", str(real_file("equity/sp500_total_return.csv")))


def test_paid_up_insurance_is_never_above_the_benefit(book, case):
    book.index("1984-01", "2014-12", growth=0.03)
    case.run("paid-up-above-face")
    assert [case.proceeds(n) for n in ("P2", "P3", "P4")] == ["20000.00", "100000.00", "100000.00"]
    assert all(case.shown(number)["payable"] > 0 for number in ("P2", "P3", "P4"))


def test_extended_term_does_not_forgive_the_loan(case):
    case.run("extended-term-forgives-loan")
    assert (case.proceeds("E1"), case.proceeds("E3")) == ("74080.00", "75070.61")


def test_a_hold_lapses_no_policy_backwards(book, case, cpi):
    case.run("hold-then-lapse", "2025-12-26")
    book.cycle("2026-03-05")
    book.change(Substitute(series="CUUR0000SA0", month=day("2025-10")))
    book.cycle("2026-03-06")
    assert case.proceeds("H1") == "102779.14"
    assert case.shown("H2")["status"] == "in_force"


def test_a_returned_payment_leaves_30_days_and_says_why(case):
    case.run("returned-payment")
    shown = case.shown("Z1")
    assert (shown["status"], shown["grace_ends"]) == ("in_grace", date(2026, 4, 8))
    case.print_notices()
    assert {"returned_payment", "lapse_warning"} <= case.letters("Z1")


def test_no_california_policy_lapses_without_notice(book, case):
    case.load("lapse-without-notice", but=["transactions"])
    book.cycle("2025-06-06")
    case.print_notices()
    book.cycle("2025-06-12")
    case.load("lapse-without-notice")
    book.cycle("2025-06-12")
    case.print_notices()
    assert case.proceeds("N1") == "249114.29"
    assert [(case.shown(n)["status"], case.shown(n)["grace_ends"]) for n in ("N2", "N3")] == [
        ("in_grace", date(2025, 7, 12)),
        ("in_grace", date(2025, 7, 6)),
    ]


def test_grace_that_ends_on_a_sunday_lasts_until_monday(case):
    case.run("grace-ends-on-sunday", "2025-06-12")
    assert case.proceeds("S1") == "249547.83"
    assert case.shown("S2")["status"] == "in_force"


@pytest.mark.parametrize("law_comes_late", [False, True])
def test_a_new_law_reaches_policies_in_force(book, case, law_comes_late):
    if law_comes_late:
        case.load("law-changes-in-force", but=["rules"])
        book.cycle("2026-03-10")
    case.run("law-changes-in-force")
    (settled,) = book.consequences("V1", ClaimSettled)
    assert settled.interest == Decimal("3015.59")
    assert case.shown("G1", "2020-05-01")["grace_ends"] == date(2020, 6, 18)


def test_no_policy_is_foreclosed_wrongly(book, case):
    case.run("foreclosure")
    assert {case.shown(number)["status"] for number in ("S2", "L4")} == {"death_claim"}
    assert "the most available on 2020-03-01 is $4,215.31" in case.queue("L4")
    assert book.consequences("L4", LoanGranted) == []
    assert case.proceeds("B11") == "66967.77"


def test_deaths_in_grace_before_any_premium_and_after_an_increase(book, case):
    case.run("death-in-grace")
    assert (case.proceeds("G1"), case.proceeds("N1")) == ("99977.83", "0.00")
    assert case.shown("M4")["claim"]["contestable"]

    book.post("M4", facts.ClaimApproved, "2020-07-01", suicide=True)
    old, new = (year.annual_premium for year in book.view("M4").years[-2:])
    assert case.shown("M4")["death_benefit"] == 10_000
    expected = 10_000 + old * 273 / 365 + (new - old)
    assert Decimal(case.proceeds("M4")) == approx(expected, abs=Decimal("0.01"))


def test_the_first_premium_may_come_with_delivery(book, case):
    case.run("first-premium-on-delivery", "2025-04-17")
    assert case.shown("B1")["paid_to_date"] == date(2026, 3, 14)
    book.post("B2", facts.CancellationRequested, "2025-04-17")
    assert case.shown("B2")["payable"] == 6000


def test_a_misstated_age_scales_each_layer_and_only_what_is_at_risk(book, case, cpi):
    case.run("misstatement")
    benefits = [str(case.shown(number)["death_benefit"]) for number in ("F1", "M5")]
    assert benefits == ["140868.81", "199763.68"]
    assert "the examiner must give the premium rate" in case.queue("M1")

    stated = case.shown("M1")["death_benefit"]
    findings = {"birth_date": date(1974, 3, 1), "premium_rate": Decimal("45.10")}
    book.post("M1", facts.ClaimApproved, "2020-07-01", **findings)
    bought = stated * Decimal("43.75") / Decimal("45.10")
    assert case.shown("M1")["death_benefit"] == approx(bought, abs=Decimal("0.005"))


def test_a_variable_value_follows_the_fund_in_grace(case, stock_market):
    case.run("variable-frozen-in-grace", "2012-12-31")
    assert float(case.shown("V1")["payable"]) == approx(41_590, rel=0.005)
    assert float(case.shown("V4")["payable"]) == approx(34_293, rel=0.005)


def test_a_variable_debt_is_warned_of_on_the_first_monthly_date_past_the_value(
    book, case, stock_market
):
    case.run("variable-loan-stays-in-fund", "2012-08-31")
    entries = book.view("W3").history.entries()
    warned = [e.on for e in entries if isinstance(e.consequence, DebtPassedValue)][-1]
    assert (warned.month, warned.day) != (9, 1)
    months = (date(2002, month, 1) for month in range(1, warned.month + 1))
    standings = [book.standing("W3", on) for on in months]
    assert [now.debt > now.cash_value for now in standings] == [False] * (warned.month - 1) + [True]


def test_repaying_a_flexible_loan_keeps_the_years_lower_credit(case):
    case.run("fpli-loan-repaid", "1984-03-01")
    assert {str(case.shown(n)["years"][2]["cash_value"]) for n in ("FL1", "FL3")} == {"86032.88"}


def test_a_flexible_premium_may_be_paid_monthly(case):
    case.run("fpli-monthly")
    assert case.proceeds("F2") == "250000.00"


def test_money_that_comes_after_a_lapse_brings_a_letter_and_then_a_refund(book, case):
    case.run("money-kept-after-lapse", "2025-02-12")
    case.print_notices()
    assert "money" in case.letters("L1")
    book.cycle("2025-04-11")
    assert case.shown("L1")["payable"] == 105
    book.cycle("2026-03-10")
    assert (case.shown("L1")["suspense"], case.shown("L1")["payable"]) == (0, 420)
