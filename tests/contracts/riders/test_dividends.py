"""100,000 of PAR-WL at 35, issued on 10 May 2001. Figures come from the worked example."""

from decimal import Decimal
from unittest import mock

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.riders.dividends.events import (
    DividendCredited,
    DividendOptionChosen,
    DividendWithdrawalRequested,
)
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.terms import Mode
from policyadmin.policies import viewing
from tests.contracts.case import usd
from tests.example.test_worked_options import CASES
from tests.support.book import day
from tests.support.products import define

PREMIUM = Decimal("1492.15")
CENT = Decimal("0.01")


def worked(option, year, name):
    return Decimal(CASES["PAR-WL", option][year - 1][name])


def write(policy, option="additions", product="PAR-WL", **terms):
    riders = {"dividend_option": option}
    policy.write(product, premium=None, face=100_000, riders=riders, **terms)


def pay_through(policy, last_year):
    policy.pay("2001-05-10", PREMIUM * (last_year - 2000))


def test_with_no_margins_it_has_the_values_of_plain_whole_life(book, policy):
    scale = {"interest": "0.035", "mortality_ratio": "1", "expense": "0"}
    define("PAR-WL", ages=(35, 35), riders={"dividends": scale})
    write(policy, product="MINE", paid_to="2030-05-10")
    book.write("PLAIN", "WL-2017", issued="2001-05-10", face=100_000, paid_to="2030-05-10")
    policy.shows("2021-05-10", death_benefit=100_000)
    ours, plain = ([(y.cash_value, y.reserve) for y in book.view(n).years] for n in ("P", "PLAIN"))
    assert ours == plain


def test_accumulations_earn_daily_and_count_in_every_value(policy):
    write(policy, "accumulate")
    pay_through(policy, 2011)
    saved = worked("accumulate", 10, "accumulations")
    policy.shows("2011-11-09", death_benefit=100_000 + saved + usd(float(saved) * 0.035 / 2))


def test_a_new_option_serves_for_future_dividends(policy):
    write(policy)
    pay_through(policy, 2011)
    policy.tell(DividendOptionChosen, "2010-06-01", option="cash")
    policy.shows("2011-05-10", payable=worked("additions", 10, "dividend"))
    assert viewing.as_json(policy.view())["years"][10]["additions"] == worked(
        "additions", 9, "additions"
    )


def test_a_withdrawal_takes_accumulations_and_then_additions(policy):
    write(policy)
    pay_through(policy, 2011)
    policy.tell(DividendOptionChosen, "2010-06-01", option="accumulate")
    before = policy.shows("2011-05-10")
    policy.tell(DividendWithdrawalRequested, "2011-05-10", amount=1000)
    now = policy.shows("2011-05-10", payable=1000)
    assert before.cash_value - now.cash_value == approx(1000, abs=CENT)
    saved, additions = worked("additions", 10, "dividend"), worked("additions", 9, "additions")
    price = (worked("additions", 10, "cash_value") - worked("cash", 10, "cash_value")) / worked(
        "additions", 10, "additions"
    )
    left = additions - (1000 - saved) / price
    assert now.death_benefit - 100_000 == approx(left, abs=5 * CENT)


def test_a_withdrawal_must_leave_the_debt_within_its_limit(policy):
    write(policy, "accumulate")
    pay_through(policy, 2011)
    policy.tell(facts.LoanRequested, "2011-06-01", amount=policy.shows("2011-06-01").loan_available)
    policy.tell(DividendWithdrawalRequested, "2011-06-02", amount=100)
    policy.tell(DividendWithdrawalRequested, "2011-06-03", amount=100_000)
    policy.shows("2011-06-03")
    assert "would not secure" in policy.refusals()[0]
    assert "are worth" in policy.refusals()[1]


def test_a_death_earns_part_of_the_years_dividend_and_a_surrender_none(book, policy):
    write(policy, "accumulate")
    pay_through(policy, 2011)
    now = policy.shows("2011-11-09")
    surrender = policy.tell(facts.SurrenderRequested, "2011-11-09")
    policy.shows("2011-11-09", payable=now.cash_value)
    policy.reverse(surrender, "2011-11-09")
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.shows("2011-11-09", death_benefit=now.death_benefit)
    half = usd(worked("accumulate", 11, "dividend") / 2 + CENT / 100)
    assert policy.view().policy.claim.proceeds == now.death_benefit + half + usd(PREMIUM / 2)


def test_a_dividend_waits_for_a_premium_in_grace_and_is_lost_with_it(book, policy):
    for number in ("P", "LATE"):
        terms = {"premium_mode": Mode.MONTHLY, "paid_to": "2011-04-10", "face": 100_000}
        book.write(number, "PAR-WL", issued="2001-05-10", **terms)
    book.pay("LATE", "2011-05-11", 300)
    policy.shows("2011-06-01", status="extended_term")
    assert policy.events(DividendCredited)[-1].duration == 9
    assert book.view("LATE").years[10].cash_value == worked("additions", 10, "cash_value")


def test_extended_term_takes_the_holdings_in_and_earns_nothing(policy):
    write(policy, "term", paid_to="2011-05-10")
    benefit, term = (worked("term", 10, name) for name in ("death_benefit", "one_year_term"))
    policy.shows("2012-05-09", status="extended_term", death_benefit=benefit)
    assert policy.only(CoverBought).value == worked("term", 10, "cash_value")
    policy.shows("2014-01-01", death_benefit=benefit - term)
    assert policy.events(DividendCredited)[-1].duration == 10


def test_a_premium_credit_is_payable_on_default(policy):
    write(policy, "reduce_premium", paid_to="2011-05-10")
    credit = worked("reduce_premium", 10, "premium_credit")
    policy.shows("2011-05-10", suspense=credit)
    policy.shows("2011-06-11", status="extended_term", suspense=0, payable=credit)


def test_reduced_paid_up_insurance_earns_as_additions_do(policy):
    write(policy, "cash", paid_to="2011-05-10", nonforfeiture_option="paid_up")
    amount = policy.shows("2012-05-10", status="paid_up").death_benefit
    rate = (worked("additions", 11, "dividend") - worked("cash", 11, "dividend")) / worked(
        "additions", 10, "additions"
    )
    assert policy.events(DividendCredited)[-1].amount == approx(amount * rate, abs=5 * CENT)


@pytest.mark.parametrize("option", ["additions", "accumulate", "term"])
@pytest.mark.parametrize("bought", ["extended_term", "paid_up"])
def test_a_reinstatement_restores_the_missed_dividends(policy, option, bought):
    write(policy, option, paid_to="2011-05-10", nonforfeiture_option=bought)
    policy.tell(facts.ReinstatementRequested, "2013-06-01", amount=6000)
    policy.shows("2013-06-01", status="in_force")
    year = policy.view().years[12]
    assert (year.death_benefit, year.cash_value) == tuple(
        worked(option, 12, name) for name in ("death_benefit", "cash_value")
    )


def test_cash_dividends_are_not_paid_twice_after_a_reinstatement(policy):
    write(policy, "cash", paid_to="2011-05-10", nonforfeiture_option="paid_up")
    policy.tell(facts.ReinstatementRequested, "2013-06-01", amount=6000)
    policy.shows("2013-06-01", payable=sum(worked("cash", t, "dividend") for t in (10, 11, 12)))


def test_with_a_conversion_date_the_given_balances_stand(policy):
    balances = {"additions": "5000.00", "accumulations": "1000.00"}
    old = facts.Conversion(day("2011-05-10"), balances=balances)
    write(policy, "accumulate", paid_to="2012-05-10", conversion=old)
    policy.shows("2011-05-10", death_benefit=106_000)
    policy.has_books(conversion=1000, accumulations=-1000)
    policy.shows("2012-05-10")
    (credited,) = policy.events(DividendCredited)
    assert (credited.duration, credited.interest, credited.taken_on) == (11, 35, False)


def test_the_dividend_at_maturity_is_paid_in_cash(policy):
    define("PAR-WL", ages=(35, 35), plan={"cover": "endowment", "years": 10})
    write(policy, product="MINE", paid_to="2011-05-10")
    now = policy.shows("2011-05-10", status="matured")
    last, closing = policy.events(DividendCredited)[-1], policy.view().years[-1]
    assert (last.option, last.paid) == ("cash", last.amount)
    assert now.payable == closing.death_benefit + last.amount > 101_000


def test_a_policy_taken_on_as_paid_ahead_gets_the_dividends_after_its_loading(policy):
    with mock.patch("django.utils.timezone.localdate", return_value=day("2010-01-01")):
        write(policy, "cash", paid_to="2020-05-10")
    policy.shows(
        "2011-05-10", payable=worked("cash", 9, "dividend") + worked("cash", 10, "dividend")
    )
