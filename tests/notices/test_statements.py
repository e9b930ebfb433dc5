"""The figures are read back out of the PDFs."""

import io
from decimal import Decimal

import pytest
from pypdf import PdfReader

from policyadmin.contracts import facts
from policyadmin.contracts.people import Beneficiary
from policyadmin.contracts.plans.variable import FaceAdjusted
from policyadmin.notices import archive
from policyadmin.policies import revising
from policyadmin.reference import feeds
from policyadmin.refusal import NotFound
from tests.notices.reading import amount_after, amounts_after, people, text_of
from tests.support.book import TESTER, day


def test_every_product_has_a_statement_that_matches_the_ledger(book, send):
    for series in ("CWUR0000SA0", "CUUR0000SA0"):
        book.index("2019-01", growth=0.03, series=series)
    book.prices("2019-01", growth=0.07)
    products = sorted(feeds.current().products)
    for code in products:
        book.write(code, code, issued="2020-03-01", face=250_000, paid_to="2026-03-01")
    book.cycle("2025-03-01")

    statements = send()

    assert [(notice.number, notice.kind) for notice in statements] == [
        (code, "statement") for code in products
    ]
    for notice in statements:
        *_, opening, closing = book.view(notice.number).years
        text = notice.text
        assert f"Policy {notice.number} on the life of Insured {notice.number}" in text
        assert "From March 1, 2024 to March 1, 2025" in text
        benefits = [opening.death_benefit, closing.death_benefit]
        assert amounts_after("Death benefit", text) == benefits
        assert amounts_after("Cash value", text) == [opening.cash_value, closing.cash_value]
        assert amount_after("You paid", text) == opening.annual_premium


@pytest.mark.parametrize(
    ("values", "year", "benefit", "says"),
    [
        ({"2002-02": 104}, 2002, 10_400, "The index decided"),
        ({"2002-02": 104, "2003-02": 101}, 2003, 10_400, "The ratchet decided"),
        ({"2002-02": 230}, 2002, 20_000, "The cap decided"),
        ({}, 2017, 10_310, "The paid-up floor decided"),
    ],
)
def test_an_indexed_statement_says_what_decided_the_benefit(
    book, send, values, year, benefit, says
):
    book.index("2001-01", f"{year}-06", values=values)
    book.write("P1", issued="2001-05-10", paid_to="2030-05-10")
    book.cycle(f"{year}-05-10")

    (statement,) = send()

    index = values.get(f"{year}-02", 100)
    assert says in statement.text
    assert f"Index for February {year} {index}" in statement.text
    assert "Index for February 2001, the base 100" in statement.text
    assert f"Ratio {index / 100:.4f}" in statement.text
    assert amount_after("Benefit for the year ahead", statement.text) == benefit


def test_an_income_statement_explains_a_fall_while_prices_rise(book, send):
    book.index("2001-01", "2011-06", growth=0.03)
    book.write("P1", "COL-INC20", issued="2001-05-10", paid_to="2021-05-10")
    book.cycle("2011-05-10")

    (statement,) = send()

    assert "value of $134.39 a month" in statement.text
    assert "rose 3% over the year. The income follows them, but fewer months" in statement.text
    assert amount_after("Monthly income", statement.text) == Decimal("134.39")


def test_a_flexible_statements_lines_add_up(book, send):
    with revising.revising(TESTER) as editor:
        editor.declare_rate("FPLI-65", day("2000-01"), Decimal("0.05"))
    book.write("F1", "FPLI-65", issued="2001-05-10", age=45, face=100_000)
    for on, amount in (("2001-05-10", 4000), ("2002-05-10", 1234.56), ("2002-11-03", 777.77)):
        book.pay("F1", on, amount)
    book.cycle("2003-05-10")

    text = next(notice.text for notice in send() if notice.kind == "statement")

    labels = (
        "Opening value",
        "Your payments",
        "Expense load",
        "Cost of insurance",
        "Interest credited at 5%",
        "Survivorship credit",
    )
    lines = [amount_after(label, text) for label in labels]
    assert all(lines)
    assert lines[1] == Decimal("2012.33")
    assert sum(lines) == amount_after("Closing value", text) == book.view("F1").years[2].cash_value
    assert "Your value alone keeps you covered" in text
    assert "Warning" not in text


def test_a_flexible_statement_owns_up_to_a_waived_shortfall(book, send):
    book.write("F1", "FPLI-65", issued="2001-05-10", age=45, face=100_000)
    book.cycle("2001-05-10")
    book.pay("F1", "2001-05-10", book.view("F1").years[0].least_outlay - Decimal("0.60"))
    book.cycle("2002-05-10")

    text = next(notice.text for notice in send() if notice.kind == "statement")

    waived = amount_after("Your payments", text) - amount_after("You paid", text)
    assert waived == amount_after("a shortfall of", text) == Decimal("0.60")


def test_a_flexible_statement_warns_when_the_value_would_not_last(book, send):
    book.write("F1", "FPLI-65", issued="2001-05-10", age=45, face=100_000, paid_to="2002-05-10")
    book.cycle("2002-05-10")

    statement, bill = send()

    least = book.view("F1").years[1].least_outlay
    assert "your coverage would not last to May 10, 2003" in statement.text
    assert amount_after("Please pay", statement.text) == least > 0
    assert amount_after("Amount to pay", bill.text) == least


def test_a_variable_statement_explains_a_fall_in_a_good_year(book, send):
    book.prices("2001-01", "2003-06", values={"2002-05-01": 136, "2003-05-01": "141.44"})
    book.write("V1", "VL-WL", issued="2001-05-01", age=55, face=100_000, paid_to="2010-05-01")
    book.cycle("2003-05-01")

    (statement,) = send()

    text, year = statement.text, book.consequences("V1", FaceAdjusted)[-1]
    assert "earned 4% over the year, which was not enough to keep the benefit from falling" in text
    assert f"× Y {year.y_factor:.4f} × Z {1.04 / 1.03:.4f}" in text
    assert f"A return of {year.level_return:.2%} in the year ahead" in text
    assert "may rise or fall" in text


def test_an_adjustable_statement_shows_the_plan_before_and_after(book, send):
    book.write("A1", "AL", issued="2001-05-10", age=25, premium=150, paid_to="2020-05-10")
    book.load("A1", facts.AdjustmentRequested, "2011-01-05", face_amount=20_000, premium_to_age=70)
    book.cycle("2011-05-10")

    change, statement = send()

    premium = book.standing("A1").annual_premium
    for text in (change.text, statement.text):
        assert "Plan Whole life Life paid up at 70" in text
        assert amounts_after("Face amount", text) == [10_000, 20_000]
        assert amounts_after("Annual premium", text) == [150, premium]


def test_a_statement_shows_the_debt_and_the_beneficiaries(book, send):
    heirs = (Beneficiary("Bo", Decimal(2)), Beneficiary("Cy", Decimal(1)))
    named = people(beneficiaries=(Beneficiary("Di", contingent=True), *heirs))
    book.write("A1", "AL", issued="1990-05-10", face=50_000, paid_to="2020-05-10", people=named)
    book.load("A1", facts.LoanRequested, "2008-05-10", amount=1000)
    book.cycle("2010-05-10")

    (statement,) = send()

    text, cash_value = statement.text, book.view("A1").years[-1].cash_value
    assert amount_after("Loan interest of", text) == Decimal("86.40")
    assert amount_after("their interest", text) == Decimal("-1166.40")
    assert amount_after("Net surrender value", text) == cash_value - Decimal("1166.40")
    assert "Bo Primary 66.67% Cy Primary 33.33% Di Contingent 100%" in text


def test_a_statement_adds_up_when_the_debt_is_above_the_value(book, send):
    taken_on = facts.Conversion(day("2010-06-01"), loan_balance=Decimal(4000))
    book.write("A1", "AL", issued="1990-05-10", paid_to="2011-05-10", conversion=taken_on)
    book.cycle("2010-06-01")

    text = next(notice.text for notice in send() if notice.kind == "statement")

    lines = ("Cash value", "their interest", "above the cash value")
    assert sum(amount_after(label, text) for label in lines) == 0
    assert amount_after("Net surrender value", text) == 0


def test_any_past_year_can_be_printed(book):
    book.index("2001-01", "2012-01", growth=0.03)
    book.write("P1", issued="2001-05-10", paid_to="2020-05-10")
    book.cycle("2011-06-01")

    pdf = archive.statement_pdf("P1", 1)

    assert amounts_after("Death benefit", text_of(pdf)) == [10_000, 10_300]
    assert "for a past year" in text_of(pdf)
    assert not archive.notices_of("P1")
    with pytest.raises(NotFound, match="years 1 to 10"):
        archive.statement_pdf("P1", 11)


def test_a_statement_is_one_tagged_sheet_with_its_address_in_the_window(book):
    book.write("A1", "AL", issued="1980-05-10", age=20, paid_to="2020-05-10", people=people())
    book.cycle("2020-05-20")
    reader, places = PdfReader(io.BytesIO(archive.statement_pdf("A1", 40))), {}

    def note(text, outer, inner, *_):
        x = inner[4] * outer[0] + outer[4]
        y = inner[5] * outer[3] + outer[5]
        places[text.strip()] = (x / 72, 11 - y / 72)

    reader.pages[0].extract_text(visitor_text=note)

    assert [tuple(page.mediabox[2:]) for page in reader.pages] == [(612, 792)] * 2
    assert reader.root_object["/MarkInfo"]["/Marked"]
    assert b"pdfuaid" in reader.xmp_metadata.stream.get_data()
    fonts = {font["/BaseFont"][8:] for font in _fonts(reader)}
    assert fonts == {"SourceSansPro-Regular", "SourceSansPro-Semibold"}
    for line in ("Ada Lovelace", "Madison, WI 53703"):
        across, down = places[line]
        assert 0.87 <= across < 1.2
        assert 2.1 < down < 3.1


def _fonts(reader):
    for page in reader.pages:
        yield from (font.get_object() for font in page["/Resources"]["/Font"].values())
