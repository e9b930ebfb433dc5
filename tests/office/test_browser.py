"""A clerk's day in real Chromium. The `sign_in` fixture fails a test on any console error."""

import pytest
from playwright.sync_api import expect

from policyadmin.contracts.people import Beneficiary, People, Person
from policyadmin.ledger.models import LedgerEvent
from policyadmin.notices import making


@pytest.fixture
def page(sign_in, book):
    people = People(Person("z", "Zoë Núñez"), beneficiaries=(Beneficiary("Bo"),))
    terms = {"issued": "2010-05-10", "face": 50_000, "premium": 600, "people": people}
    book.write("AL/1", "AL", paid_to="2021-05-10", **terms)
    book.cycle("2020-06-01")
    return sign_in("clerk")


def find(page, text):
    page.keyboard.press("/")
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="AL/1").click()


def get_quote(page, task, **typed):
    page.get_by_role("link", name=task).click()
    for label, value in typed.items():
        page.get_by_label(label.replace("_", " ")).fill(value)
    page.get_by_role("button", name="Get a quote").click()


def confirm(page):
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("status")).to_contain_text("Posted.")


def test_a_policy_is_issued_and_its_first_premium_taken_once(page, book):
    page.get_by_role("link", name="New business").click()
    page.get_by_label("Policy number", exact=True).fill("N 1")
    page.get_by_label("Product", exact=True).select_option("AL")
    page.get_by_label("Face amount").fill("25,000")
    page.get_by_label("Annual premium").fill("400")
    page.get_by_label("Insured's name").fill("Eve Ng")
    page.get_by_label("Date of birth").fill("1985-02-03")
    page.get_by_label("Sex").select_option("F")
    page.get_by_role("button", name="Get a quote").click()
    confirm(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("N 1 · Eve Ng")

    get_quote(page, "Take a payment", Amount="400")
    page.get_by_role("button", name="Confirm").dblclick()
    expect(page.locator(".figures")).to_contain_text("Jun 1, 2021")
    assert LedgerEvent.objects.filter(name="PaymentReceived").count() == 1


def test_a_loan_an_adjustment_and_a_statement(page, book):
    making.make_all()
    find(page, "nunez")
    get_quote(page, "Make a loan", Amount="1,500")
    expect(page.get_by_role("row", name="Loan 0.00 1,500.00")).to_be_visible()
    confirm(page)
    get_quote(page, "Adjust the policy", Face_amount="70000", Premiums_to_age="65", Evidence="Exam")
    expect(page.get_by_text("will become $70,000.00 of life paid up at 65")).to_be_visible()
    confirm(page)
    policy = book.view("AL/1").policy
    assert (policy.loan_balance, policy.change.face_amount) == (1500, 70_000)

    page.get_by_role("link", name="See the working").click()
    expect(page.get_by_text("cash value = reserve").first).to_be_visible()
    made = page.get_by_role("row", name="Annual statement").get_by_role("link", name="Download")
    for source in (made, page.get_by_role("button", name="Download the statement")):
        with page.expect_download() as download:
            source.click()
        assert download.value.path().read_bytes().startswith(b"%PDF")


def test_a_claim_is_taken_through_approval(page, sign_in, book):
    find(page, "al/1")
    get_quote(page, "Report a death", Date_of_death="2020-05-01")
    expect(page.get_by_text("Will be undone")).to_be_visible()
    confirm(page)
    get_quote(page, "Approve the claim")
    page.get_by_role("button", name="Send for approval").click()
    expect(page.get_by_text("someone else must approve it")).to_be_visible()

    supervisor = sign_in("supervisor")
    supervisor.get_by_role("link", name="Review").click()
    supervisor.get_by_role("button", name="Approve").click()
    expect(supervisor.get_by_role("status")).to_have_text("Approved and posted.")
    assert book.view("AL/1").policy.claim.approved


def test_new_business_shows_only_the_riders_of_its_product(page):
    page.get_by_role("link", name="New business").click()
    product, waiver = page.get_by_label("Product", exact=True), page.get_by_label("Waiver")
    product.select_option("WL-2017")
    expect(waiver).to_be_visible()
    expect(page.get_by_label("Dividend option")).to_be_hidden()
    product.select_option("FPLI-65")
    expect(page.get_by_text("Ratings, riders and dividends")).to_be_hidden()
    product.select_option("PAR-WL")
    waiver.check()
    product.select_option("FPLI-65")
    expect(waiver).to_be_visible()
