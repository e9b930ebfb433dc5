"""Corners that the simulation reaches only by chance, each pinned by one small history."""

from policyadmin.contracts import facts
from policyadmin.contracts.law import StateRule
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.grace import GraceExtended, LapseWarned
from policyadmin.contracts.servicing.loans import LoanRepaid
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.terms import Mode, Status
from policyadmin.policies import revising
from tests.contracts.case import usd
from tests.support.book import TESTER, day, money

ENDOWMENT_IN_2011 = {"plan": "endowment", "premium_to_age": 45, "premium": 1200}


def enact(setting, value):
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.record_rule(StateRule("ALL", setting, value, day("2000-01-01")))


def strike_down(setting):
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.withdraw_rule("ALL", setting, day("2000-01-01"), "It was struck down.")


def send_warning(policy, on, last_day, due=None):
    to = {"role": "owner", "addressee": "Pat", "address": "1 Main Street", "channel": "mail"}
    policy.tell(facts.WarningSent, on, due=day(due), last_day=day(last_day), **to)


def owing(on, amount):
    return facts.Conversion(on=day(on), loan_balance=money(amount))


def test_interest_that_a_repayment_leaves_unpaid_bears_none(policy):
    policy.write(paid_to="2030-05-10")
    policy.tell(facts.LoanRequested, "2021-05-10", amount=2000)
    # 146 days are two fifths of the year, so 64.00 has accrued.
    policy.tell(facts.LoanRepaymentReceived, "2021-10-03", amount=2010)
    policy.shows("2022-05-09", loan_balance=0, loan_interest=54)
    policy.shows("2022-05-10", loan_balance=54, loan_interest=0)


def test_a_debt_reduces_the_ratebooks_paid_up_amount_in_proportion(policy, book):
    book.index("2000-01", growth=0.05)
    policy.write("COL-WL", paid_to="2011-05-10", face=100_000)
    policy.tell(facts.LoanRequested, "2011-05-09", amount=0.01)
    policy.tell(facts.NonforfeitureElected, "2011-05-10", option="paid_up")
    book.cycle("2011-05-10")
    year = policy.view().history.years()[10]
    share_left = 1 - money("0.01") / year.cash_value
    assert policy.only(CoverBought).cover.amount == usd(year.paid_up_amount * share_left)


def test_an_extension_announces_no_day_after_the_plans_end(policy):
    policy.write(paid_to="2010-05-10", **ENDOWMENT_IN_2011)
    policy.tell(facts.GraceExtensionGranted, "2010-05-20", until=day("2012-01-01"), reason="Ill.")
    policy.shows("2011-05-10", status=Status.MATURED)
    assert policy.only(GraceExtended).until == day("2011-05-09")


def test_no_lapse_is_warned_of_on_the_day_that_the_plan_ends(policy):
    policy.write(paid_to="2010-05-10", **ENDOWMENT_IN_2011)
    policy.tell(facts.GraceExtensionOwed, "2010-05-10", until=day("2011-06-09"), cause="hold")
    policy.shows("2011-05-10", status=Status.MATURED)
    assert not policy.events(LapseWarned)


def test_a_debt_warning_announces_no_day_after_the_plans_end(policy):
    policy.write(conversion=owing("2011-05-01", 11_000), **ENDOWMENT_IN_2011)
    policy.shows("2011-05-10", status=Status.MATURED)
    assert policy.only(DebtPassedValue).deadline == day("2011-05-09")


def test_a_withdrawn_rule_does_not_undercut_a_debt_warning(policy):
    enact("debt_notice_days", "75")
    policy.write(paid_to="2030-05-10", conversion=owing("2011-06-01", 5000))
    send_warning(policy, "2011-07-20", last_day="2011-08-15")
    policy.shows("2011-07-20", status=Status.IN_FORCE)
    strike_down("debt_notice_days")
    policy.shows("2011-08-14", status=Status.IN_FORCE)
    policy.shows("2011-08-16", status=Status.LAPSED)


def test_a_withdrawn_rule_does_not_undercut_the_warning_of_a_later_premium(policy):
    enact("grace_days", "120")
    policy.write(paid_to="2010-05-10")
    policy.pay("2010-07-10", 600)
    send_warning(policy, "2011-08-08", last_day="2011-09-07", due="2011-05-10")
    policy.shows("2011-08-08", status=Status.IN_GRACE)
    strike_down("grace_days")
    policy.shows("2011-09-07", status=Status.IN_GRACE, paid_to_date="2011-05-10")


def test_a_reversal_does_not_fail_a_policy_that_is_held_at_its_issue(policy, book):
    policy.write("COL-WL")
    policy.tell(facts.LoanRequested, "2001-07-01", amount=10)
    policy.reverse(policy.pay("2001-06-01", 600), "2001-08-01")
    book.cycle("2001-09-01")
    assert policy.view().history.hold.cause == "missing_index"


def test_a_corrected_price_reaches_a_debt_that_passed_its_monthly_test(policy, book):
    book.prices("2001-05", growth=0.03)
    policy.write("VL-WL", issued="2001-05-01", paid_to="2030-05-01")
    policy.tell(facts.LoanRequested, "2021-05-01", amount=2000)
    book.cycle("2021-10-15")
    assert policy.view().standing.loan_balance == 2000
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.correct_price("EQUITY", day("2021-10-01"), money(50), "It was mistyped.")
    book.cycle("2021-10-16")
    assert policy.dates(DebtPassedValue) == ["2021-10-01"]


def test_a_dividend_held_for_premiums_meets_a_debt_before_the_policy_ends(policy):
    terms = {"premium_mode": Mode.MONTHLY, "riders": {"dividend_option": "reduce_premium"}}
    old = owing("2021-05-01", 24_000)
    policy.write("PAR-WL", premium=120, face=100_000, conversion=old, **terms)
    policy.book.cycle("2021-05-01")
    before = policy.view().standing
    policy.tell(facts.LoanRepaymentReceived, "2021-05-02", amount=24_000 - before.cash_value - 10)
    policy.shows("2021-06-05", status=Status.IN_FORCE)
    assert policy.dates(LoanRepaid) == ["2021-05-02", "2021-06-01"]


def test_a_policy_held_partway_through_its_anniversary_can_be_shown(policy, book):
    book.index("2000-01", "2010-12")
    policy.write("COL-WL", paid_to="2011-05-10")
    policy.tell(facts.ModeChangeRequested, "2011-05-10", premium_mode=Mode.MONTHLY)
    assert policy.shows("2011-08-01", as_of="2011-05-10").hold
