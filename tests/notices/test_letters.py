"""The notices other than the statement."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Beneficiary, Person
from policyadmin.contracts.servicing.claims import ClaimSettled
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.terms import Mode
from policyadmin.reference import feeds
from tests.notices.reading import HOME, amount_after, amounts_after, only, people
from tests.support.book import day


def test_every_product_has_a_schedule(book, send):
    for series in ("CWUR0000SA0", "CUUR0000SA0"):
        book.index("2024-01", series=series)
    book.prices("2024-01")
    products = sorted(feeds.current().products)
    for code in products:
        book.write(code, code, issued="2025-03-01", premium=3000, face=50_000)
        book.pay(code, "2025-03-01", 3000)
    book.cycle("2025-03-05")

    schedules = send()

    assert [(n.number, n.kind) for n in schedules] == [(code, "schedule") for code in products]
    for schedule in schedules:
        assert "Your first 20 years" in schedule.text
        assert len(amounts_after("Surrender cost index", schedule.text)) == 2


def test_a_schedule_has_the_published_guarantees_and_their_cost(book, send):
    book.index("2001-01", "2001-05")
    book.write("P1", issued="2001-05-10", premium=400)
    book.cycle("2001-05-10")

    text = only("schedule", send()).text

    premium, benefit, *_ = amounts_after(" 17 52", text)
    assert (premium, benefit) == (400, 10_310)
    cash_value = amounts_after(" 10 45", text)[2]
    assert amounts_after("Net payment index", text)[0] == 40
    expected = 40 - cash_value / 10 / Decimal("13.207")
    assert amounts_after("Surrender cost index", text)[0] == pytest.approx(
        expected, abs=Decimal("0.01")
    )


def test_a_premium_notice_goes_to_the_payer_three_weeks_ahead(book, send):
    paid_by = people(payer=Person("x", "Acme Payroll", HOME))
    terms = {"premium": 1000, "premium_mode": Mode.QUARTERLY, "people": paid_by}
    book.write("A1", "AL", issued="2001-05-10", paid_to="2001-08-10", **terms)
    book.pay("A1", "2001-06-01", 60)
    book.cycle("2001-07-19")
    assert [notice.kind for notice in send()] == ["money", "money"]

    book.cycle("2001-07-20")
    (bill,) = send()

    assert bill.addressee == "Acme Payroll"
    assert "Please pay $200.00 by August 10, 2001" in bill.text
    assert amount_after("already hold for you", bill.text) == -60
    book.cycle("2001-08-10")
    assert send() == []


def test_a_premium_notice_has_the_amount_that_the_anniversary_will_set(book, send):
    book.index("2001-01", "2002-03", growth=0.04)
    book.write("KNOWN", "CIA-E20-RISING", issued="2001-05-10", premium=500, paid_to="2002-05-10")
    book.cycle("2002-04-25")

    (bill,) = send()

    assert amount_after("Please pay", bill.text) == 520
    assert "estimate" not in bill.text


def test_a_premium_that_rests_on_an_unpublished_index_is_called_an_estimate(book, send):
    book.index("2001-01", "2002-01", growth=0.04)
    book.write("P1", "CIA-E20-RISING", issued="2001-05-10", premium=500, paid_to="2002-05-10")
    book.cycle("2002-04-25")

    assert "This amount is an estimate" in only("premium_due", send()).text


def test_no_premium_notice_where_there_is_nothing_to_pay(book, send):
    book.write("COVERED", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.pay("COVERED", "2002-01-01", 200)
    book.write("TAKEN-ON", "AL", issued="2001-05-10", paid_to="2003-05-10")
    book.write("FUNDED", "FPLI-65", issued="2001-05-10", premium=3000, paid_to="2002-05-10")
    book.cycle("2002-05-01")

    assert send() == []


def test_a_lapse_warning_is_copied_to_the_third_party_and_the_assignee(book, send):
    named = people(
        third_party=Person("t", "Tess Third", HOME), assignee=Person("b", "First Bank", HOME)
    )
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10", people=named)
    book.cycle("2002-05-11")

    warnings = {n.addressee: n.text for n in send() if n.kind == "lapse_warning"}

    assert {name: "This is your copy" in text for name, text in warnings.items()} == {
        "Ada Lovelace": False,
        "First Bank": True,
        "Tess Third": True,
    }
    assert all("please pay $200.00 by June 10, 2002" in text for text in warnings.values())


def test_a_nonforfeiture_notice_quotes_the_other_option_truly(book, send):
    book.write("A1", "AL", issued="1990-05-10", paid_to="2000-05-10")
    book.cycle("2000-06-20")
    text = only("lapse", send()).text

    book.post("A1", facts.NonforfeitureElected, "2000-06-20", option="paid_up")

    term, paid_up = book.consequences("A1", CoverBought)
    assert amount_after("Used to buy this coverage", text) == term.value
    assert amount_after("you can instead choose", text) == paid_up.cover.amount
    assert "As you asked" in only("lapse", send()).text


def test_repaying_what_a_loan_warning_asks_saves_the_policy(book, send):
    taken_on = facts.Conversion(day("2010-06-01"), loan_balance=Decimal(4000))
    for number in ("PAYS", "IGNORES"):
        terms = {"paid_to": "2011-05-10", "conversion": taken_on, "people": people()}
        book.write(number, "AL", issued="1990-05-10", **terms)
    book.cycle("2010-06-02")
    warning = only("debt_warning", (n for n in send() if n.number == "PAYS"))

    asked = amount_after("please repay", warning.text)
    book.load("PAYS", facts.LoanRepaymentReceived, "2010-07-02", amount=asked)
    book.cycle("2010-07-03")

    lapse = only("lapse", send())
    assert book.standing("PAYS").status == "in_force"
    assert lapse.number == "IGNORES"
    assert "because the debt passed the cash value" in lapse.text


def test_a_loan_notice_and_a_surrender_statement(book, send):
    book.write("A1", "AL", issued="1990-05-10", paid_to="2012-05-10")
    book.cycle("2010-05-10")
    book.post("A1", facts.LoanRequested, "2010-05-10", amount=1000)
    loan = only("loan", send())
    assert amount_after("May 10, 2011, if you repay nothing", loan.text) == 1080

    book.load("A1", facts.SurrenderRequested, "2010-09-01")
    book.cycle("2010-09-01")

    (closing,) = send()
    payable = book.standing("A1").payable - 1000
    assert amount_after("Payable to you", closing.text) == payable
    lines = (amount_after(label, closing.text) for label in ("Cash value", "their interest"))
    assert sum(lines) == payable


def test_a_claim_settlement_goes_to_the_estate(book, send):
    named = people(beneficiaries=(Beneficiary("Bo"), Beneficiary("Cy")))
    book.write("A1", "AL", issued="1990-05-10", paid_to="2011-05-10", people=named)
    book.load("A1", facts.DeathReported, "2010-08-01")
    book.load("A1", facts.ClaimApproved, "2010-08-20")
    book.load("A1", facts.ClaimPaid, "2010-09-01", amount=10_000)
    book.cycle("2010-09-01")

    (notice,) = send()

    (settled,) = book.consequences("A1", ClaimSettled)
    assert notice.addressee == "The estate of Ada Lovelace"
    assert amount_after("Total paid", notice.text) == settled.total
    assert amount_after("Bo", notice.text) + amount_after("Cy", notice.text) == settled.total


@pytest.mark.parametrize(
    ("kind", "fields", "says"),
    [
        (facts.ModeChangeRequested, {"premium_mode": Mode.MONTHLY}, "Premiums will be monthly"),
        (facts.BeneficiariesNamed, {"beneficiaries": (Beneficiary("Bo"),)}, "Bo Primary 100%"),
        (facts.CancellationRequested, {}, "$200.00 is payable to you"),
    ],
)
def test_a_request_is_confirmed(book, send, kind, fields, says):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.load("A1", kind, "2001-05-15", **fields)
    book.cycle("2001-05-15")

    (notice,) = send()

    assert says in notice.text


def test_an_overpayment_that_is_kept_back_is_not_promised(book, send):
    for number, kind, fields in (
        ("ENDS", facts.SurrenderRequested, {}),
        ("BORROWS", facts.LoanRequested, {"amount": 500}),
    ):
        book.write(number, "AL", issued="1990-05-10", paid_to="2012-05-10")
        book.load(number, facts.PayoutMade, "2010-01-01", amount=75)
        book.load(number, kind, "2010-09-01", **fields)
    book.cycle("2010-09-01")

    sent = send()

    closing = only("ending", sent).text
    assert amount_after("Payable to you", closing) == book.standing("ENDS").payable
    assert amount_after("overpaid earlier", closing) == -75
    assert amount_after("We kept back", only("loan", sent).text) == 75


def test_a_claim_settlement_tells_of_money_refunded_from_suspense(book, send):
    book.write("A1", "AL", issued="1990-05-10", paid_to="2011-05-10")
    book.pay("A1", "2010-07-01", 40)
    book.load("A1", facts.DeathReported, "2010-08-01")
    book.load("A1", facts.ClaimApproved, "2010-08-20")
    book.load("A1", facts.ClaimPaid, "2010-09-01", amount=10_000)
    book.cycle("2010-09-01")

    assert amount_after("Apart from the claim, we refund", only("claim", send()).text) == 40


def test_a_change_of_people_is_corrected_only_if_its_own_request_was_wrong(book, send):
    book.write("A1", "AL", issued="2001-05-10", paid_to="2005-05-10")
    halves = (Beneficiary("Bo"), Beneficiary("Cy"))
    named = book.load("A1", facts.BeneficiariesNamed, "2001-08-01", beneficiaries=halves)
    book.cycle("2001-08-01")
    (first,) = send()
    book.post("A1", facts.PersonNamed, "2001-07-01", role="payer", person=Person("x", "Acme"))
    assert [notice.replaces for notice in send()] == [None]

    book.reverse("A1", named, "2001-08-01")
    uneven = (Beneficiary("Bo"), Beneficiary("Cy", Decimal(25)))
    book.load("A1", facts.BeneficiariesNamed, "2001-08-01", beneficiaries=uneven, replaces=named)
    book.cycle("2001-08-01")

    (corrected,) = send()
    assert corrected.replaces == first
    assert "Bo Primary 80%" in corrected.text
