from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Beneficiary, People, Person
from policyadmin.contracts.servicing.claims import (
    ClaimAdmitted,
    ClaimOpened,
    ClaimSettled,
    share_out,
)
from policyadmin.policies import desk, transactions
from tests.contracts.case import NUMBER, usd
from tests.contracts.life_table import annuity, life_cost
from tests.support.book import TESTER, day

INSURED = Person("1", "Ida")


def test_a_death_reported_after_a_later_anniversary(book, policy):
    book.index("2001-01", "2012-12", growth=0.03)
    policy.write("COL-WL", paid_to="2011-05-10")
    policy.pay("2011-05-10", 600)
    policy.shows("2011-09-01", death_benefit=13_439)
    policy.tell(facts.DeathReported, "2011-03-01")
    policy.shows(
        "2011-09-01", status="death_claim", death_benefit=13_048, cash_value=0, payable=600
    )
    assert policy.view().years[-1].duration == 9
    unearned = 600 * 70 / 365
    policy.has_books(
        cash=600,
        payable=-600,
        death_benefits=13_048,
        premiums=unearned,
        claims_pending=-13_048 - unearned,
    )
    assert policy.queue() == [
        "$600.00 came, but the policy has a death claim. It is payable as a refund."
    ]


def test_a_death_on_the_last_day_of_grace_pays_less_the_debt_and_the_premium(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.pay("2011-06-01", 20)
    policy.shows("2011-08-01", status="extended_term")
    policy.tell(facts.DeathReported, "2011-06-10")
    policy.shows("2011-08-01", status="death_claim", loan_balance=0, overdue_premium=0, suspense=0)
    interest, premium = usd(80 * 31 / 366), usd(600 * 31 / 366)
    policy.has_books(
        cash=20,
        death_benefits=10_000,
        loan_interest=-interest,
        premiums=-premium,
        payable=-1020,
        claims_pending=-(10_000 - 1000 - interest - premium),
    )


def test_a_death_the_day_after_a_lapse_is_not_covered(policy):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.DeathReported, "2002-06-11")
    policy.shows("2002-07-01", status="lapsed")
    assert policy.queue() == ["A death claim is not possible: the policy has lapsed."]


def test_premium_already_spent_on_extended_term_is_not_refunded_again(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.NonforfeitureElected, "2011-06-01", option="extended_term")
    policy.tell(facts.DeathReported, "2011-08-01")
    policy.shows("2011-08-01", status="death_claim")
    assert policy.only(ClaimOpened).proceeds == 10_000


def test_a_claim_is_reported_approved_and_paid_with_interest(policy):
    named = tuple(Beneficiary(name) for name in ("Ann", "Bo", "Cy"))
    policy.write(paid_to="2012-05-10", people=People(INSURED, beneficiaries=named))
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.BeneficiariesNamed, "2011-11-10", beneficiaries=(Beneficiary("Too late"),))
    policy.tell(facts.ClaimApproved, "2011-12-01")
    policy.shows("2011-12-01", payable=0)
    desk.post(transactions.claim_payment("check", NUMBER, day("2012-01-22")), TESTER)

    interest = 10_300 * 0.03 * 74 / 365
    assert usd(10_300 + interest) == Decimal("10362.65")
    assert [(share.payee, str(share.amount)) for share in policy.only(ClaimSettled).shares] == [
        ("Ann", "3454.22"),
        ("Bo", "3454.22"),
        ("Cy", "3454.21"),
    ]
    policy.has_books(cash=-10_362.65, death_benefits=10_000, premiums=300, claim_interest=interest)


def test_the_steps_of_a_claim_come_in_order_and_once(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.ClaimApproved, "2011-11-01")
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.ClaimPaid, "2011-11-10", amount=300)
    policy.tell(facts.ClaimApproved, "2011-11-11", predeceased=("Zed",))
    policy.tell(facts.ClaimApproved, "2011-11-12")
    policy.tell(facts.ClaimApproved, "2011-11-13")
    policy.shows("2011-11-13", overpaid=300)
    desk.post(transactions.claim_payment("check", NUMBER, day("2011-11-14")), TESTER)
    policy.tell(facts.ClaimPaid, "2011-11-15", amount=5)
    policy.shows("2011-11-15", payable=0, overpaid=5)
    assert policy.refusals() == [
        "There is no death claim to approve.",
        "A claim cannot be paid: none has been approved.",
        "Zed was not a beneficiary of record at the death.",
        "The death claim has already been approved.",
        "The death claim has already been paid.",
    ]


@pytest.mark.parametrize(("died", "early"), [("2003-05-09", True), ("2003-05-10", False)])
def test_the_first_two_years_are_contestable_and_suicide_refunds_the_premiums(policy, died, early):
    policy.write()
    policy.pay("2001-05-10", 600)
    policy.pay("2002-05-10", 600)
    policy.tell(facts.LoanRequested, "2003-05-09", amount=100)
    policy.tell(facts.DeathReported, died)
    policy.tell(facts.ClaimApproved, "2003-06-01", suicide=True)
    policy.shows("2003-06-01", death_benefit=1200 if early else 10_000)
    assert policy.only(ClaimOpened).contestable is early
    proceeds = 1200 - 100 if early else 10_000 - 100 - 8 / 365
    assert policy.only(ClaimAdmitted).proceeds == usd(proceeds)


def test_reinstatement_renews_contestability_and_not_the_suicide_clause(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.ReinstatementRequested, "2011-08-01", amount=1500)
    policy.tell(facts.DeathReported, "2012-08-01")
    policy.tell(facts.ClaimApproved, "2012-09-01", suicide=True)
    policy.shows("2012-09-01", death_benefit=10_000)
    assert policy.only(ClaimOpened).contestable


def test_a_misstated_age_pays_what_the_premium_would_have_bought(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.ClaimApproved, "2011-11-30", birth_date=day("1850-04-10"))
    policy.tell(facts.ClaimApproved, "2011-12-01", birth_date=day("1961-04-10"))
    # The renewal net premium at each issue age.
    bought = 10_000 * (life_cost(36) / annuity(36)) / (life_cost(41) / annuity(41))
    policy.shows("2011-12-01", death_benefit=bought)
    policy.has_books(death_benefits=bought, premiums=300, claims_pending=-bought - 300)
    assert "no rate for the true age" in policy.refusals()[0]


def test_a_misstated_sex_does_too(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.ClaimApproved, "2011-12-01", sex="F")
    # At these ages the 1958 table for women is that for men three years younger.
    bought = 10_000 * (life_cost(36) / annuity(36)) / (life_cost(33) / annuity(33))
    policy.shows("2011-12-01", death_benefit=bought)


NAMED = (
    Beneficiary("Ann", Decimal(75)),
    Beneficiary("Bo", Decimal(25)),
    Beneficiary("Cy", contingent=True),
)


@pytest.mark.parametrize(
    ("owner", "predeceased", "shares"),
    [
        (None, (), {"Ann": 75, "Bo": 25}),
        (None, ("Ann",), {"Bo": 100}),
        (None, ("Ann", "Bo"), {"Cy": 100}),
        (None, ("Ann", "Bo", "Cy"), {"the estate of Ida": 100}),
        (Person("2", "Otto"), ("Ann", "Bo", "Cy"), {"Otto": 100}),
    ],
)
def test_primary_then_contingent_then_the_owner(owner, predeceased, shares):
    people = People(INSURED, owner, beneficiaries=NAMED)
    assert {s.payee: s.amount for s in share_out(Decimal(100), people, predeceased)} == shares


def test_the_examiner_says_who_did_not_survive(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.BeneficiariesNamed, "2011-11-09", beneficiaries=NAMED)
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.ClaimApproved, "2011-11-09", predeceased=("Ann",))
    policy.tell(facts.ClaimPaid, "2011-11-09", amount=10_000)
    policy.shows("2011-11-09", payable=300)
    assert [share.payee for share in policy.only(ClaimSettled).shares] == ["Bo"]


def test_an_overdue_premium_is_taken_only_as_far_as_the_proceeds_go(policy):
    policy.write(conversion=facts.Conversion(day("2011-05-10"), loan_balance=Decimal(9960)))
    policy.tell(facts.DeathReported, "2011-05-25")
    policy.shows("2011-05-25", status="death_claim")
    interest = usd(9960 * 0.08 * 15 / 366)
    assert 40 - interest < 600 * 15 / 366
    policy.has_books(
        death_benefits=10_000, loan_interest=-interest, premiums=interest - 40, conversion=-9960
    )


def test_an_earlier_overpayment_is_withheld_from_the_claim(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.PayoutMade, "2011-01-01", amount=50)
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.tell(facts.ClaimApproved, "2011-11-09")
    whole = desk.quote(policy.submission(facts.ClaimPaid, "2011-11-09", amount=10_300))
    assert whole.refusal == "That is 50.00 more than is payable."
    desk.post(transactions.claim_payment("check", NUMBER, day("2011-11-09")), TESTER)
    policy.has_books(cash=-10_300, death_benefits=10_000, premiums=300)
    (settled,) = policy.book.consequences(NUMBER, ClaimSettled)
    assert [share.amount for share in settled.shares] == [10_250]


def test_a_death_before_any_premium_pays_only_on_a_conditional_receipt(book, policy):
    policy.write()
    policy.tell(facts.DeathReported, "2001-06-09")
    plain = policy.tell(facts.ClaimApproved, "2001-07-01")
    policy.shows("2001-07-01", status="death_claim", death_benefit=0)
    assert policy.only(ClaimAdmitted).proceeds == 0
    policy.reverse(plain, "2001-07-02")
    policy.tell(facts.ClaimApproved, "2001-07-02", conditional_receipt=True)
    policy.shows("2001-07-02", death_benefit=10_000)
    premium = usd(600 * 30 / 365)
    policy.has_books(death_benefits=10_000, premiums=-premium, claims_pending=premium - 10_000)


def test_a_death_never_pays_less_than_a_surrender(policy):
    policy.write("FPLI-65", premium=None)
    policy.pay("2001-05-10", 50_000)
    policy.tell(facts.DeathReported, "2001-05-12")
    policy.shows("2001-05-12")
    # In the free look the owner could have had the whole payment back, load and all.
    assert policy.only(ClaimOpened).proceeds == 50_000


def test_someone_who_died_after_the_lapse_cannot_be_reinstated(policy):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.DeathReported, "2002-08-01")
    policy.tell(facts.ReinstatementRequested, "2002-09-01", amount=700)
    policy.shows("2002-09-01", status="lapsed")
    assert policy.refusals()[1] == "Reinstatement is not possible: the insured died on 2002-08-01."


@pytest.mark.parametrize(("converted", "ahead"), [(True, 1200), (False, 0)])
def test_years_paid_ahead_are_refunded_where_a_conversion_gave_them(policy, converted, ahead):
    old = facts.Conversion(day("2011-01-01")) if converted else None
    policy.write(paid_to="2014-05-10", conversion=old)
    policy.tell(facts.DeathReported, "2011-05-10")
    policy.shows("2011-05-10")
    assert policy.only(ClaimOpened).proceeds == 10_600 + ahead
    assert ["$1,200.00 of premiums" in matter for matter in policy.queue()] == [True][converted:]


@pytest.mark.parametrize(("died", "early"), [("2013-05-09", True), ("2013-05-10", False)])
def test_an_increase_has_two_years_of_its_own(policy, died, early):
    policy.write(premium=None, paid_to="2014-05-10")
    policy.tell(facts.AdjustmentRequested, "2011-04-01", face_amount=50_000, evidence="An exam.")
    policy.tell(facts.DeathReported, died)
    policy.tell(facts.ClaimApproved, "2013-06-01", suicide=True)
    policy.shows("2013-06-01", death_benefit=10_000 if early else 50_000)
    opened, years = policy.only(ClaimOpened), policy.view().years
    assert (opened.contestable, opened.contestable_increase) == (early, 40_000 * early)
    old, new = years[9].annual_premium, years[10].annual_premium
    proceeds = 10_000 + old / 365 + 2 * (new - old) if early else 50_000 + new
    assert abs(policy.only(ClaimAdmitted).proceeds - proceeds) <= Decimal("0.01")
