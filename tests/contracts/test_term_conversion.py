"""100,000 of TERM-20, issued on 1 March 2010 at age 35 for 358.21 a year, becomes policy N."""

import threading
from decimal import Decimal

import pytest
from django.db import connection, transaction
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.people import Beneficiary
from policyadmin.contracts.riders.waiver import DisabilityReported
from policyadmin.intake.reading import FaultyFile
from policyadmin.policies import desk, queues, store, viewing
from policyadmin.policies.admission import Submission
from policyadmin.refusal import NotFound, Refusal
from tests.intake.loads import take
from tests.simulation.audit import balances
from tests.support.book import day
from tests.support.products import Textbook

ON = "2015-09-01"
TO = {"product": "WL-2017", "new_policy_number": "N"}
MORE = ",product,new_policy_number,face_amount"


def term(book, number="T", paid_to="2016-03-01", **terms):
    book.write(number, "TERM-20", issued="2010-03-01", face=100_000, paid_to=paid_to, **terms)


def convert(book, on=ON, number="T", **fields):
    return book.load(number, facts.ConversionRequested, on, **TO | fields)


def statuses(book):
    assert book.faults() == []
    return book.standing("T").status, book.standing("N").status


def test_one_cycle_converts_a_loaded_policy_and_brings_up_the_new_one(book):
    term(book, state="TX")
    named = (Beneficiary("Sam Lee"),)
    book.load("T", facts.BeneficiariesNamed, "2012-01-01", beneficiaries=named)
    row = f"C1,T,{ON},convert,,,wl-2017,N,60000"
    take("transactions", row, more=MORE)
    assert not take("payments", f"P1,N,{ON},2000").warnings
    book.cycle("2016-09-01")
    assert take("transactions", row, more=MORE).new == 0
    assert statuses(book) == ("converted", "in_force")
    old, new = (viewing.as_json(book.view(number)) for number in "TN")
    assert (old["converted_to"], new["converted_from"], new["issue_state"]) == ("N", "T", "TX")
    assert old["payable"] == Decimal("178.13")  # 358.21 × 182 ÷ 366
    assert balances("T") == {"premiums": Decimal("178.13"), "payable": Decimal("-178.13")}
    assert (new["issue_age"], len(new["years"])) == (41, 2)
    premium = (60_000 * Textbook(3287, 0.035).premium(41) + 60) / 0.8
    assert float(new["annual_premium"]) == approx(premium, abs=0.006)
    assert book.view("N").policy.people.beneficiaries == named


def test_a_quote_shows_both_policies_and_posting_makes_them_so(book):
    term(book)
    book.cycle("2015-08-01")
    asked = [Submission("T", book.fact(facts.ConversionRequested, ON, **TO))]
    quote = desk.quote(asked)
    assert [(e.number, e.after.status) for e in quote.effects] == [
        ("T", "converted"),
        ("N", "in_force"),
    ]
    with pytest.raises(NotFound):
        book.view("N")
    desk.post(asked, "clerk", quote.token)
    assert desk.post(asked, "clerk").repeated
    assert statuses(book) == ("converted", "in_force")
    assert book.standing("N").death_benefit == 100_000


@pytest.mark.parametrize(("years", "left"), [("8", {"flat_extra_years": "3"}), ("5", None)])
def test_ratings_carry_over_and_other_riders_end(book, years, left):
    rated = {"table_rating": "4", "flat_extra": "2.50"}
    term(book, riders=rated | {"flat_extra_years": years, "waiver": "true"})
    convert(book, "2015-03-01", product="PAR-WL")
    book.cycle("2015-03-01")
    assert book.view("N").policy.terms.riders == (rated | left if left else {"table_rating": "4"})


@pytest.mark.parametrize(
    ("on", "fields", "why"),
    [
        ("2010-02-01", {}, "not issued until"),
        (ON, {"face_amount": 100_000.01}, r"At most \$100,000.00"),
        (ON, {"face_amount": 999}, "below the"),
        (ON, {"product": "AL"}, "WL-2017 or PAR-WL, but not to AL"),
        (ON, {"product": "NONE"}, "no product NONE"),
        (ON, {"new_policy_number": "T"}, "a number of its own"),
        (ON, {"new_policy_number": "W"}, "already a policy W"),
        ("2016-06-01", {}, "has lapsed"),
    ],
)
def test_a_conversion_outside_the_right_is_refused(book, on, fields, why):
    term(book)
    book.write("W", "WL-2017", issued="2010-03-01", paid_to="2020-03-01")
    with pytest.raises(Refusal, match=why):
        book.post("T", facts.ConversionRequested, on, **TO | fields)
    with pytest.raises(Refusal, match="no right of conversion"):
        book.post("W", facts.ConversionRequested, ON, **TO)


def test_the_right_ends_with_the_level_years(book):
    book.write("T", "TERM-20", issued="2000-03-01", paid_to="2021-03-01")
    with pytest.raises(Refusal, match="was 2020-02-29"):
        book.post("T", facts.ConversionRequested, "2020-03-01", **TO)
    book.post("T", facts.ConversionRequested, "2020-02-29", **TO)
    assert book.view("N").contract.age == 55


def test_a_disabled_insured_keeps_the_waiver(book):
    term(book, riders={"waiver": "true"})
    book.load("T", DisabilityReported, "2015-06-01", began=day("2015-05-01"))
    with pytest.raises(Refusal, match="disabled"):
        book.post("T", facts.ConversionRequested, ON, **TO)


def test_a_number_is_reserved_until_its_conversion_is_refused(book):
    term(book, paid_to="2012-03-01")
    term(book, "U")
    with pytest.raises(FaultyFile, match="line 3: The number N is reserved"):
        take("transactions", *(f"C{n},{n},{ON},convert,,,WL-2017,N," for n in "TU"), more=MORE)
    convert(book)
    with pytest.raises(Refusal, match="reserved"):
        term(book, "N")
    book.cycle(ON)
    with pytest.raises(NotFound):
        book.load("N", facts.DeathReported, ON)
    book.post("U", facts.ConversionRequested, ON, **TO)
    assert book.view("N").policy.terms.origin.number == "U"
    assert book.faults() == []


def test_an_overdue_premium_is_owed_for_the_days_that_had_run(book):
    term(book, paid_to="2015-03-01")
    convert(book, "2015-03-21")
    book.cycle("2015-03-21")
    assert book.standing("T").overpaid == Decimal("19.57")  # 358.21 × 20 ÷ 366
    book.pay("T", "2015-03-25", 358.21)
    book.cycle("2015-03-25")
    assert (book.standing("T").overpaid, book.standing("T").payable) == (0, Decimal("338.64"))


def test_a_death_before_the_first_premium_is_covered_and_not_contestable(book):
    term(book)
    convert(book)
    book.load("N", facts.DeathReported, "2015-09-11")
    book.load("N", facts.ClaimApproved, "2015-10-01", suicide=True)
    book.cycle("2015-10-01")
    claim, premium = book.view("N").policy.claim, book.view("N").years[0].annual_premium
    assert (claim.approved, claim.contestable) == (True, False)
    assert float(claim.proceeds) == approx(100_000 - float(premium) * 10 / 366, abs=0.01)


def test_an_early_suicide_refunds_the_premiums_of_both_policies(book):
    term(book, paid_to="2011-03-01")
    convert(book, "2011-03-01")
    book.pay("N", "2011-03-01", 2000)
    book.load("N", facts.DeathReported, "2011-09-01")
    book.load("N", facts.ClaimApproved, "2011-10-01", suicide=True)
    book.cycle("2011-10-01")
    claim, premium = book.view("N").policy.claim, book.view("N").years[0].annual_premium
    assert (claim.contestable, claim.proceeds) == (True, premium + Decimal("358.21"))


def test_a_reinstatement_of_the_old_policy_keeps_the_new_one_contestable(book):
    term(book, paid_to="2015-03-01")
    book.load("T", facts.ReinstatementRequested, "2015-06-01", amount=400, evidence="Exam")
    convert(book)
    book.load("N", facts.DeathReported, "2015-09-11")
    book.cycle("2015-10-01")
    assert book.view("N").policy.claim.contestable


@pytest.mark.parametrize("at_desk", [False, True])
@pytest.mark.parametrize("by_death", [False, True])
def test_an_undone_conversion_takes_the_new_policy_but_not_its_money(book, at_desk, by_death):
    term(book)
    request = convert(book)
    book.pay("N", ON, 2000)
    book.cycle("2015-12-01")
    tell = book.post if at_desk else book.load
    if by_death:
        tell("T", facts.DeathReported, "2015-08-15")
    else:
        tell("T", facts.FactReversed, "2015-12-01", reverses=request, reason="Keyed wrongly.")
    if not at_desk:
        book.cycle("2015-12-01")
    assert statuses(book) == ("death_claim" if by_death else "in_force", "cancelled")
    assert book.view("T").policy.converted_to is None
    assert balances("N") == {"cash": 2000, "unapplied": -2000}
    assert [row.number for row in queues.unmatched()] == ["N"]


def test_the_new_policy_follows_a_corrected_conversion(book):
    term(book)
    request = convert(book)
    book.pay("N", ON, 2000)
    book.cycle("2015-12-01")
    with pytest.raises(Refusal, match="follows from the conversion of policy T"):
        book.reverse("N", book.view("N").policy.terms.reference, "2015-12-01")
    book.reverse("T", request, "2015-12-01")
    convert(book, "2015-08-20", face_amount=50_000)
    book.cycle("2015-12-01")
    now = book.standing("N")
    assert statuses(book) == ("converted", "in_force")
    assert (now.death_benefit, str(now.paid_to_date)) == (50_000, "2016-08-20")
    assert now.suspense == 2000 - now.annual_premium


def test_a_clerk_is_told_when_the_new_policy_is_never_paid_for(book):
    term(book)
    convert(book)
    book.cycle("2016-03-01")
    assert statuses(book) == ("converted", "cancelled")
    assert "Reversing the conversion" in queues.open_items().get(number="N").matter


@pytest.mark.django_db(transaction=True)
def test_the_cycle_leaves_a_conversion_for_later_if_the_new_number_is_in_use(book):
    term(book)
    convert(book)

    def cycle():
        book.cycle(ON)
        connection.close()

    with transaction.atomic():
        store.lock(["N"])
        worker = threading.Thread(target=cycle)
        worker.start()
        worker.join()
    assert book.view("T").policy.converted_to is None
    book.cycle(ON)
    assert statuses(book) == ("converted", "in_force")
