"""Ratings, the term rider, accidental death and waiver. The policy is 100,000 of WL-2017 at 35."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.riders.dividends.events import DividendCredited
from policyadmin.contracts.riders.waiver import DisabilityReported, PremiumWaived, RecoveryReported
from policyadmin.contracts.servicing.claims import ClaimAdmitted
from policyadmin.contracts.servicing.nonforfeiture import PremiumsStopped
from policyadmin.contracts.terms import Mode
from policyadmin.refusal import Refusal
from tests.contracts.case import usd
from tests.support.book import day

BASE = Decimal("1305.63")
# TERM-20 costs 358.21 for 100,000, of which 75.00 is its loaded fee.
TERM_PER_50_000 = usd((358.21 - 75) / 2)
WITH_WAIVER = usd(float(BASE) * 1.04)


def write(policy, product="WL-2017", riders=None, **terms):
    riders = {name: str(value) for name, value in (riders or {}).items()}
    policy.write(product, **{"premium": None, "face": 100_000, "riders": riders} | terms)


def premiums(policy):
    return [year.annual_premium for year in policy.view().years]


def test_all_of_them_together_cost_the_worked_figure(policy):
    riders = {"table_rating": 4, "flat_extra": 2.5, "term_rider": 50_000, "waiver": "true"}
    write(policy, riders=riders | {"accidental_death": 100_000}, premium_mode=Mode.QUARTERLY)
    now = policy.shows("2001-05-10", annual_premium=2615.24, death_benefit=150_000)
    assert now.overdue_premium == usd(2615.24 * 0.26)


def test_each_runs_for_its_own_years_and_changes_no_cash_value(book, policy):
    riders = {
        "flat_extra": 2,
        "flat_extra_years": 3,
        "term_rider": 50_000,
        "accidental_death": 9000,
    }
    write(policy, riders=riders, issued="1985-05-10", paid_to="2030-05-10")
    book.write("PLAIN", "WL-2017", issued="1985-05-10", face=100_000, paid_to="2030-05-10")
    policy.shows("2021-01-01", death_benefit=100_000)
    more = [premium - BASE for premium in premiums(policy)]
    assert abs(more[3] - 9 - TERM_PER_50_000) <= Decimal("0.01")
    assert [more[2] - more[3], more[19] - more[3], more[20], more[34], more[35]] == [
        300,
        0,
        9,
        9,
        0,
    ]
    years, plain = policy.view().years, book.view("PLAIN").years
    assert [year.cash_value for year in years] == [year.cash_value for year in plain]
    assert [year.death_benefit for year in years[19:21]] == [150_000, 100_000]
    assert years[10].reserve > plain[10].reserve


@pytest.mark.parametrize("product", ["COL-WL", "VL-WL", "AL", "TERM-20"])
def test_they_suit_any_plan_with_fixed_premiums(book, policy, product):
    book.index("2001-01", "2001-12")
    book.prices("2001-05", "2001-06")
    write(policy, product, {"term_rider": 50_000, "accidental_death": 50_000}, premium=2000)
    now = policy.shows("2001-05-10", death_benefit=150_000)
    assert abs(now.annual_premium - 2050 - TERM_PER_50_000) <= Decimal("0.01")


def test_a_loaded_premium_replaces_only_the_standard_base_premium(book, policy):
    write(policy, riders={"table_rating": 4}, premium=1000)
    book.write("LIST", "WL-2017", issued="2001-05-10", face=100_000, riders={"table_rating": "4"})
    now = policy.shows("2001-05-10")
    assert now.annual_premium - 1000 == book.standing("LIST").annual_premium - BASE > 400


@pytest.mark.parametrize(
    ("product", "riders", "terms", "why"),
    [
        ("WL-2017", {"table_rating": 17}, {}, "from 1 to 16"),
        ("WL-2017", {"term_rider": 500_001}, {}, "at most 5 times the face"),
        ("WL-2017", {"term_rider": 1000}, {"age": 51}, "range for term rider, which is 18 to 50"),
        ("WL-2017", {"accidental_death": 100_001}, {}, "at most the face amount"),
        ("WL-2017", {"waiver": "true"}, {"age": 56}, "18 to 55"),
        ("WL-2017", {"flat_extra_years": 5}, {}, "but no rate per 1,000"),
        ("WL-2017", {"dividend_option": "cash"}, {}, "dividend_option does not apply to WL-2017"),
        ("FPLI-65", {"waiver": "true"}, {}, "waiver does not apply to FPLI-65"),
    ],
)
def test_terms_that_a_rider_cannot_carry_out_are_refused(policy, product, riders, terms, why):
    with pytest.raises(Refusal, match=why):
        write(policy, product, riders, **terms)


def test_a_default_ends_them_and_a_reinstatement_brings_them_back(policy):
    write(policy, riders={"term_rider": 50_000}, paid_to="2011-05-10")
    policy.shows("2011-07-01", status="extended_term", death_benefit=100_000, annual_premium=0)
    policy.tell(facts.ReinstatementRequested, "2011-08-01", amount=1500)
    policy.shows("2011-08-01", status="in_force", death_benefit=150_000)


def test_a_rated_policy_defaults_to_paid_up_insurance(policy):
    write(policy, riders={"table_rating": 2}, paid_to="2011-05-10")
    policy.tell(facts.NonforfeitureElected, "2011-06-20", option="extended_term")
    policy.shows("2011-07-01", status="paid_up")
    assert policy.refusals() == ["Extended term insurance is not possible with a table rating."]


@pytest.mark.parametrize(
    ("died", "accidental", "more"),
    [("2020-05-09", True, 60_000), ("2020-05-09", False, 0), ("2020-05-10", True, 0)],
)
def test_accidental_death_pays_on_the_examiners_finding_until_70(policy, died, accidental, more):
    write(policy, riders={"accidental_death": 60_000}, issued="2001-05-10", age=51, paid_to=died)
    policy.tell(facts.DeathReported, died)
    policy.tell(facts.ClaimApproved, "2020-06-01", accidental=accidental)
    policy.shows("2020-06-01", death_benefit=100_000)
    assert policy.only(ClaimAdmitted).adjustment == more


@pytest.fixture
def waiver(policy):
    write(policy, riders={"waiver": "true"}, paid_to="2011-05-10")
    return policy


def disabled(policy, began, notice):
    return policy.tell(DisabilityReported, notice, began=day(began))


def test_premiums_are_waived_after_six_months_and_those_paid_are_refunded(waiver):
    waiver.pay("2011-05-10", WITH_WAIVER)
    disabled(waiver, "2011-03-01", "2011-04-01")
    waiver.shows("2011-08-31", payable=0)
    waiver.shows("2011-09-01", payable=WITH_WAIVER, suspense=0, paid_to_date="2012-05-10")
    waiver.tell(RecoveryReported, "2014-05-10")
    waiver.shows("2014-05-11", status="in_grace", overdue_premium=WITH_WAIVER)
    waived = 3 * WITH_WAIVER
    waiver.has_books(
        cash=WITH_WAIVER, payable=-WITH_WAIVER, waived_premiums=waived, premiums=-waived
    )


def test_a_premium_paid_while_they_are_waived_is_refunded(waiver):
    disabled(waiver, "2010-06-01", "2010-07-01")
    waiver.pay("2011-05-01", WITH_WAIVER)
    waiver.shows("2011-05-10", status="in_force", payable=WITH_WAIVER, suspense=0)


def test_a_waiver_undoes_a_lapse_that_came_while_it_waited(waiver):
    waiver.shows("2011-08-01", status="extended_term")
    disabled(waiver, "2011-03-01", "2011-08-01")
    waiver.shows("2011-08-31", status="extended_term")
    waiver.shows("2011-09-01", status="in_force", paid_to_date="2012-05-10")
    assert waiver.events(PremiumsStopped) == []


def test_it_reaches_back_no_more_than_a_year_before_the_notice(waiver):
    for year in (2011, 2012, 2013):
        waiver.pay(f"{year}-05-10", WITH_WAIVER)
    disabled(waiver, "2011-01-01", "2013-06-01")
    waiver.shows("2013-06-01", payable=WITH_WAIVER)
    assert waiver.dates(PremiumWaived) == ["2013-05-10"]


def test_a_notice_that_comes_after_the_recovery_still_counts(waiver):
    waiver.pay("2011-05-10", WITH_WAIVER)
    waiver.tell(RecoveryReported, "2011-12-01")
    disabled(waiver, "2011-03-01", "2012-01-01")
    waiver.pay("2012-05-01", WITH_WAIVER)
    waiver.shows("2012-05-11", status="in_force", payable=WITH_WAIVER, paid_to_date="2013-05-10")
    assert waiver.queue() == []


def test_a_recovery_within_six_months_waives_nothing_even_if_it_is_entered_late(waiver):
    disabled(waiver, "2011-03-01", "2011-04-01")
    waiver.shows("2011-12-01", status="in_force")
    waiver.tell(RecoveryReported, "2011-08-31")
    # The owner had been told that nothing was due, and so has the full notice.
    waiver.shows("2011-12-01", status="in_grace", grace_ends="2011-12-31")
    assert waiver.events(PremiumWaived) == []


def test_a_notice_after_the_death_makes_a_lapsed_policys_claim_good(policy):
    write(policy, "TERM-20", {"waiver": "true"}, paid_to="2011-05-10")
    policy.tell(facts.DeathReported, "2011-10-01")
    policy.shows("2011-11-01", status="lapsed")
    disabled(policy, "2011-02-01", "2011-11-01")
    policy.shows("2011-11-01", status="death_claim")
    assert policy.view().policy.claim.proceeds == 100_000


@pytest.mark.parametrize(
    ("began", "last"), [("2006-05-10", "2013-05-10"), ("2006-05-11", "2010-05-10")]
)
def test_a_disability_from_60_is_waived_only_to_65(policy, began, last):
    write(policy, riders={"waiver": "true"}, age=55, paid_to="2007-05-10")
    disabled(policy, began, "2006-06-01")
    policy.shows("2014-01-01")
    assert policy.dates(PremiumWaived)[-1] == last


def test_a_dividend_for_a_waived_premium_is_paid_out(policy):
    riders = {"waiver": "true", "dividend_option": "reduce_premium"}
    write(policy, "PAR-WL", riders, paid_to="2011-05-10")
    disabled(policy, "2010-06-01", "2010-07-01")
    now = policy.shows("2013-06-01", status="in_force", suspense=0)
    assert now.payable == sum(each.amount for each in policy.events(DividendCredited)[-3:]) > 0


@pytest.mark.parametrize("conversion", [None, facts.Conversion(day("2011-02-01"))])
def test_waived_premiums_that_were_taken_on_as_paid_are_refunded(policy, conversion):
    terms = {"paid_to": "2011-02-10", "premium_mode": Mode.QUARTERLY, "conversion": conversion}
    write(policy, riders={"waiver": "true"}, **terms)
    disabled(policy, "2010-08-01", "2011-02-15")
    quarter = usd(float(WITH_WAIVER) * 0.26)
    policy.shows("2011-03-01", payable=2 * quarter, paid_to_date="2011-05-10")
    policy.has_books(payable=-2 * quarter, waived_premiums=3 * quarter, premiums=-quarter)
    assert policy.queue() == []


def test_a_waiver_in_loaded_history_pays_nothing_and_asks_a_clerk_once(waiver):
    disabled(waiver, "2005-03-01", "2005-04-01")
    waiver.shows("2012-01-01", status="in_force", payable=0)
    (matter,) = waiver.queue()
    assert "$1,357.86 of waived premiums had been taken on as paid" in matter


def test_a_disability_from_the_day_of_issue_does_not_waive_the_first_premium(policy):
    write(policy, riders={"waiver": "true"})
    policy.pay("2001-05-10", WITH_WAIVER)
    disabled(policy, "2001-05-10", "2001-12-01")
    policy.tell(facts.DeathReported, "2002-06-01")
    policy.shows("2002-06-01", death_benefit=100_000, payable=0)


def test_an_increase_is_rated_as_a_new_policy_at_its_age_would_be(book, policy):
    terms = {"face": 10_000, "premium": 600, "riders": {"table_rating": "4"}}
    write(policy, "AL", paid_to="2010-05-10", **terms)
    book.write("NEW", "AL", issued="2006-05-10", age=40, **terms)
    policy.tell(facts.AdjustmentRequested, "2006-01-01", face_amount=20_000)
    policy.shows("2006-05-10", death_benefit=20_000)
    apart = premiums(policy)[0] - 600 + book.view("NEW").years[0].annual_premium - 600
    assert abs(policy.view().policy.rider_premium - apart) <= Decimal("0.02")


def test_a_fully_paid_plan_keeps_its_face_when_a_riders_premium_stops(policy):
    riders = {"accidental_death": 10_000}
    write(policy, "AL", riders, premium_to_age=45, paid_to="2012-05-10")
    policy.shows("2012-07-01", status="paid_up", death_benefit=100_000, annual_premium=0)


def test_a_misstated_age_on_a_rated_policy_is_adjusted_on_the_rated_premiums(book, policy):
    write(policy, riders={"table_rating": 8}, paid_to="2011-05-10")
    terms = {"issued": "2001-05-10", "face": 100_000, "riders": {"table_rating": "8"}}
    book.write("TRUE", "WL-2017", age=45, **terms)
    policy.tell(facts.DeathReported, "2010-06-01")
    born = policy.view().policy.terms.birth_date
    policy.tell(facts.ClaimApproved, "2010-07-01", birth_date=born.replace(year=born.year - 10))
    policy.shows("2010-07-01")
    paid, true = premiums(policy)[0] - 75, book.view("TRUE").years[0].annual_premium - 75
    assert abs(policy.only(ClaimAdmitted).death_benefit - 100_000 * paid / true) < 1
