"""Riders and dividends at a clerk's desk. Dividends are those of the worked example."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.office.links import policy_url, url
from tests.office.clerking import approve, confirm, quote, submit, text_of, transact
from tests.support.book import day

EVERY = {
    "table_rating": "4",
    "flat_extra": "2.50",
    "term_rider": "50000.00",
    "accidental_death": "100000.00",
    "waiver": "true",
}
NEW = {
    "number": "N1",
    "product": "WL-2017",
    "face_amount": "100,000",
    "insured_name": "Bo Lee",
    "birth_date": "1985-06-01",
    "sex": "M",
}


@pytest.fixture
def clerk(book, staff):
    """P1 is participating, with every rider. W1 has none."""
    terms = {"issued": "2010-05-10", "face": 100_000, "paid_to": "2021-05-10"}
    book.write("P1", "PAR-WL", riders=EVERY, **terms)
    book.write("W1", "WL-2017", **terms)
    book.cycle("2020-06-01")
    return staff.client("clerk")


def new_business(clerk, **typed):
    return submit(clerk.get(url("new_business")), **NEW | typed)


def test_new_business_is_quoted_in_its_parts(clerk, book):
    quoted = new_business(clerk, **EVERY | {"flat_extra": "2.5", "term_rider": "$50,000"})
    for part in ("Base plan 1,305.63", "Flat extra 375.00", "Total 2,615.24"):
        assert part in text_of(quoted)
    confirm(quoted)
    assert book.view("N1").policy.terms.riders == EVERY


def test_a_rider_that_the_product_lacks_is_marked_on_the_form(clerk):
    assert "WL-2017 does not offer this" in text_of(new_business(clerk, dividend_option="cash"))


def test_correcting_an_issue_keeps_its_riders_and_balances(clerk, book):
    old = facts.Conversion(day("2020-05-10"), balances={"additions": "900.00"})
    riders = EVERY | {"dividend_option": "cash", "flat_extra": "2.125", "flat_extra_years": "5"}
    terms = {"issued": "2010-05-10", "face": 100_000, "paid_to": "2021-05-10"}
    book.write("C1", "PAR-WL", riders=riders, conversion=old, **terms)
    book.cycle("2020-06-01")

    form = clerk.get(url("fact", "issue:C1", "correct"))
    confirm(submit(form, reason="Mis-keyed.", face_amount="120000"))

    corrected = book.view("C1").policy.terms
    assert (corrected.face_amount, corrected.riders, corrected.conversion) == (120_000, riders, old)


def test_the_policy_page_explains_riders_and_dividends(clerk):
    page = text_of(clerk.get(policy_url("P1")))
    assert "Term rider $50,000.00 until May 10, 2030" in page
    assert "the base plan of $100,000.00 had a cash value of $7,805.96" in page
    assert "The dividend for year 10 was" in page
    assert "Reserve Dividend Paid-up additions Working" in page
    assert "If a premium is unpaid Reduced paid-up insurance" in page
    assert "Riders and dividends" not in text_of(clerk.get(policy_url("W1")))


def test_the_end_of_a_term_rider_explains_the_fall(clerk, book):
    terms = {"issued": "2000-05-10", "face": 100_000, "paid_to": "2021-05-10"}
    book.write("T1", "WL-2017", riders={"term_rider": "50000.00"}, **terms)
    book.cycle("2020-06-01")
    page = text_of(clerk.get(policy_url("T1")))
    assert "Term rider: this part of the death benefit went from $50,000.00 to $0.00." in page
    assert "Term rider Not in force" in page


def test_the_whole_of_what_the_withdrawal_form_offers_can_be_taken(clerk, book):
    form = clerk.get(url("transact", "P1", "withdraw-dividends"))
    available = text_of(form).split("there is $")[1].split(":")[0]
    confirm(submit(form, amount=available))
    transact(clerk, "P1", "dividend-option", option="cash")
    now = book.standing("P1")
    assert (now.payable, now.death_benefit) == (Decimal(available.replace(",", "")), 150_000)
    page = text_of(clerk.get(policy_url("P1")))
    assert "Dividends Paid in cash" in page
    assert "of dividends was withdrawn, giving up" in page


def test_a_disability_is_approved_and_shown_until_recovery(clerk, staff):
    approve(staff.client("supervisor"), transact(clerk, "P1", "disability", began="2019-10-01"))
    assert "Premiums are waived, for a disability since" in text_of(clerk.get(policy_url("P1")))
    page = text_of(transact(clerk, "P1", "recovery"))
    assert "For a disability that begins before" in page


def test_an_accident_is_asked_about_only_where_it_pays(clerk, staff, book):
    for number in ("P1", "W1"):
        transact(clerk, number, "death", on="2020-06-01")
    assert "accident" not in text_of(clerk.get(url("transact", "W1", "approve-claim")))
    page, opened = text_of(clerk.get(policy_url("P1"))), book.view("P1").policy.claim.proceeds
    assert "Of which term rider $50,000.00" in page
    assert "Plus final dividend" in page
    assert "Accidental death benefit $100,000.00, if the examiner finds for it" in page

    sent = confirm(quote(clerk, "P1", "approve-claim", accidental="on"))
    approve(staff.client("supervisor"), sent)

    page = text_of(clerk.get(policy_url("P1")))
    assert "Plus accidental death benefit $100,000.00" in page
    assert "Changed on findings" not in page
    assert book.view("P1").policy.claim.proceeds == opened + 100_000


def test_an_illustration_has_the_guarantees_beside_the_current_scale(clerk):
    page = text_of(clerk.get(url("illustration", "P1")))
    assert "Guaranteed cash value Current dividend Current death benefit" in page
    assert "Guaranteed beside current" not in text_of(clerk.get(url("illustration", "W1")))


def test_a_replacement_is_compared_with_the_dividends_too(clerk):
    offer = {"premium": "2000", "death_benefit": "100000", "value_at_10": "0", "file": ""}
    page = text_of(submit(clerk.get(url("replacement", "P1")), **offer))
    assert "Keep P1 (Guaranteed)" in page
    assert "Keep P1 (Current dividend scale)" in page


def test_a_product_page_lists_its_riders(clerk):
    assert "Waiver of premium 18 to 55 rate = 0.04" in text_of(
        clerk.get(url("product", "PAR-WL", 1))
    )
    assert "It offers none." in text_of(clerk.get(url("product", "FPLI-65", 1)))


def test_a_term_policy_is_promised_no_value_that_it_lacks(clerk, book):
    book.write("T1", "TERM-20", issued="1998-05-10", face=100_000, paid_to="2021-05-10")
    book.cycle("2020-06-01")
    page = text_of(clerk.get(policy_url("T1")))
    assert "If a premium is unpaid The policy lapses" in page
    assert "Loan rate" not in page
    assert "Year Date Annual premium" in page
