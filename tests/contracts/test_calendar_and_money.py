from datetime import date
from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.billing import Billed
from policyadmin.contracts.calendar import age_on, exact_years
from policyadmin.contracts.money import cents, dollars, split
from policyadmin.contracts.policy import YearEnd
from policyadmin.contracts.terms import Mode
from tests.contracts.case import value_in


def test_issued_on_29_february(policy):
    policy.write(issued="2000-02-29", paid_to="2005-01-01")
    policy.shows("2004-03-01", status="in_force")
    assert policy.dates(YearEnd)[1:] == ["2001-02-28", "2002-02-28", "2003-02-28", "2004-02-29"]


def test_issued_on_31_january_and_paid_monthly(policy):
    policy.write(issued="2001-01-31", premium_mode=Mode.MONTHLY, paid_to="2002-01-01")
    policy.shows("2001-04-30", paid_to_date="2001-05-31")
    assert policy.dates(Billed) == ["2001-01-31", "2001-02-28", "2001-03-31", "2001-04-30"]


@pytest.mark.parametrize(
    ("day", "last", "nearest"),
    [
        ("2001-03-14", 34, 35),
        ("2001-03-15", 35, 35),
        ("2001-09-14", 35, 35),
        ("2001-09-15", 35, 36),
    ],
)
def test_age_last_and_nearest_birthday(day, last, nearest):
    born, on = date(1966, 3, 15), date.fromisoformat(day)
    assert (age_on(born, on, nearest=False), age_on(born, on, nearest=True)) == (last, nearest)


def test_the_products_table_decides_which_age_counts(book):
    for code in ("COL-WL", "AL"):
        book.write(code, code, issued="2001-10-01", birth_date=date(1966, 3, 15))
    assert [book.view(code).contract.age for code in ("COL-WL", "AL")] == [35, 36]


def test_a_fraction_of_a_year_is_over_that_years_own_days():
    assert exact_years(date(2001, 5, 10), date(2003, 11, 9)) == 2 + 183 / 366
    assert exact_years(date(2001, 5, 10), date(2004, 11, 9)) == 3 + 183 / 365


@pytest.mark.parametrize(
    ("amount", "rounded"),
    [(2.675, "2.68"), (Decimal("0.125"), "0.13"), (0.124999, "0.12"), (-0.001, "0.00")],
)
def test_halves_round_up(amount, rounded):
    assert str(cents(amount)) == rounded


@pytest.mark.parametrize("amount", [float("nan"), Decimal("Infinity")])
def test_what_is_not_a_number_is_never_money(amount):
    with pytest.raises(ValueError, match="not an amount"):
        cents(amount)


def test_the_odd_cent_goes_to_the_largest_remainder():
    shares = split(Decimal("1.00"), [Decimal(1), Decimal(2), Decimal(4)])
    assert list(map(dollars, shares)) == ["$0.14", "$0.29", "$0.57"]
    assert dollars(Decimal("-1234.50")) == "-$1,234.50"


def test_a_day_goes_by_its_own_order_and_not_by_reference_or_entry(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.SurrenderRequested, "2011-05-10", reference="a")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=100, reference="b")
    policy.pay("2011-05-10", 312, reference="c")
    policy.tell(
        facts.ModeChangeRequested, "2011-05-10", premium_mode=Mode.SEMIANNUAL, reference="d"
    )
    # The loan, the rest of the value, the whole premium of 306, and the 6 left over.
    policy.shows("2011-05-10", status="surrendered", payable=value_in(2011) + 312)
    entries = [e for e in policy.view().history.entries() if e.on.year == 2011 and not e.order]
    assert [entry.key for entry in entries] == [
        "change.0:d",
        "anniversary.0",
        "premium.0",
        "payment.0:c",
        "loan.0:b",
        "ending.0:a",
    ]


def test_a_tie_goes_by_reference(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.SurrenderRequested, "2011-08-01", reference="second")
    policy.shows("2011-08-01", status="surrendered")
    policy.tell(facts.DeathReported, "2011-08-01", reference="first")
    policy.shows("2011-08-01", status="death_claim")
