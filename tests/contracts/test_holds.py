import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.claims import ClaimOpened
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk
from policyadmin.reference.changes import PublishIndex, PublishPrice
from tests.contracts.case import usd
from tests.support.book import CPI_W, TESTER, day, money

MISSING = (
    f"The index {CPI_W} has no value for 2011-02 (February 2011). "
    "Load its publication or declare a substitute."
)
FEBRUARY = PublishIndex(series=CPI_W, month=day("2011-02"), value=money(140))


def price(on, value=100):
    return PublishPrice(fund="EQUITY", on=day(on), price=money(value))


@pytest.fixture
def held(book, policy):
    """Its anniversary on 10 May 2011 lacks an index month."""
    book.index("2001-01", "2011-01", growth=0.03)
    policy.write("COL-WL", paid_to="2011-05-10")
    return policy


def test_a_policy_is_held_just_before_the_step_and_the_rest_go_on(book, held):
    book.write("OTHER", "AL", issued="2001-05-10", paid_to="2012-05-10")
    held.shows("2011-05-09", hold=None)
    held.shows("2011-06-01", hold=MISSING, as_of="2011-05-09", death_benefit=13_048)
    assert book.standing("OTHER").as_of == day("2011-06-01")


def test_it_never_lapses_meanwhile_and_then_catches_up(book, held):
    held.shows("2011-12-01", hold=MISSING, status="in_force")
    book.change(FEBRUARY)
    held.shows("2011-12-01", hold=None, status="extended_term", as_of="2011-12-01")


def test_it_records_payments(book, held):
    held.pay("2011-06-01", 600)
    held.pay("2012-05-10", 600)
    held.shows("2011-12-01", hold=MISSING, suspense=600, paid_to_date="2011-05-10")
    held.has_books(cash=1200, unapplied=-1200)
    book.change(FEBRUARY)
    held.shows("2011-12-01", status="in_force", death_benefit=14_000, paid_to_date="2012-05-10")


def test_it_records_a_death_whose_amount_waits(book, held):
    held.tell(facts.DeathReported, "2011-06-01")
    held.shows("2011-05-31", status="in_force")
    held.shows("2011-12-01", hold=MISSING, status="death_claim")
    book.change(FEBRUARY)
    held.shows("2011-12-01", hold=None, status="death_claim")
    assert held.only(ClaimOpened).proceeds == 14_000 - usd(600 * 22 / 366)


def test_a_death_before_the_missing_step_ends_the_hold(held):
    held.shows("2011-12-01", hold=MISSING)
    held.tell(facts.DeathReported, "2011-05-09")
    held.shows("2011-12-01", hold=None, status="death_claim", death_benefit=13_048)


def test_its_quotes_are_provisional_and_nothing_assumed_is_recorded(held):
    held.shows("2011-06-01", hold=MISSING)
    (effect,) = desk.post(held.submission(facts.SurrenderRequested, "2011-06-01"), TESTER).effects
    assert effect.provisional == (MISSING, f"{CPI_W} for 2011-01 stands in for 2011-02.")
    assert effect.after.payable == 2710
    held.shows("2011-06-01", hold=MISSING, status="in_force", payable=0)


def test_a_policy_can_be_held_at_its_issue(policy):
    policy.write("COL-WL", issued="2011-05-10")
    policy.shows("2011-12-01", hold=MISSING, death_benefit=10_000, cash_value=0, loan_available=0)


@pytest.fixture
def variable(book, policy):
    """Its anniversary on 1 May 2010 is a Saturday."""
    book.prices("2001-05", "2010-04")
    policy.write("VL-WL", issued="2001-05-01", paid_to="2012-05-01")
    return policy


def test_waiting_for_mondays_price_is_no_hold(book, variable):
    variable.shows("2010-05-02", hold=None, as_of="2010-04-30")
    book.change(price("2010-05-03"))
    variable.shows("2010-05-03", hold=None, as_of="2010-05-03")
    assert variable.view().years[-1].priced_on == day("2010-05-03")


def test_after_four_days_it_is(variable):
    variable.shows("2010-05-05", hold=None)
    assert "EQUITY has no price for 2010-05-01" in variable.shows("2010-05-06").hold


def test_a_price_counts_within_35_days(book, variable):
    book.change(price("2010-06-06"))
    assert variable.shows("2010-06-06").hold
    book.change(price("2010-06-05"))
    variable.shows("2010-06-06", hold=None)


def test_a_value_on_the_latest_known_price_says_so(variable):
    (note,) = variable.shows("2010-04-20", hold=None).provisional
    assert note == "The price of EQUITY on 2010-04-01, the latest known, stands in for 2010-04-20."


def test_a_death_that_waits_for_its_price_shows_at_once(variable):
    variable.tell(facts.DeathReported, "2010-04-02")
    variable.shows("2010-04-02", hold=None, status="death_claim")


def test_a_policy_whose_debt_cannot_be_tested_is_held_and_can_be_shown(book, policy):
    book.prices("2001-05", "2010-03")
    policy.write("VL-WL", issued="2001-05-01", premium_mode=Mode.MONTHLY, paid_to="2011-01-01")
    policy.tell(facts.LoanRequested, "2009-05-01", amount=100)
    now = policy.shows("2010-04-20", status="in_force", loan_balance=100)
    assert "no price for 2010-04-01" in now.hold
