"""A form's own table of values: loading it, and keeping its promises."""

from datetime import date
from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.intake.loading import Kind, Options, load
from policyadmin.intake.reading import FaultyFile
from policyadmin.reference import feeds
from policyadmin.reference.product_files import product_file
from tests.support.book import TESTER
from tests.support.products import FOREVER, column, variant

HEAD = "sex,issue_age,duration,cash_value,paid_up_amount,extended_term_years,extended_term_days"
ROWS = ["M,35,1,0,9,0,200", "M,35,2,11,50,3,10", "M,35,3,22.50,101,6,364", "M,35,4,24,,,"]


def form(values, **plan):
    return variant("WL-2017", plan={"values": values, **plan})


def upload(*rows, head=HEAD, **plan):
    content = form("\n".join([head, *rows, ""]), **plan)
    return load(Kind("products"), content, TESTER, Options())


def warnings(summary):
    return " ".join(map(str, summary.warnings))


def stopped(book, number, paid_to, option, **terms):
    terms = {"issued": "2000-03-01", "face": 12_345, "nonforfeiture_option": option} | terms
    book.write(number, "MINE", paid_to=paid_to, **terms)


def test_a_table_beside_the_file_is_stored_with_the_version(book, tmp_path):
    (tmp_path / "mine.toml").write_bytes(form("values.csv"))
    table = tmp_path / "values.csv"
    table.write_text("\n".join([HEAD, *ROWS]))
    assert load(Kind("products"), tmp_path / "mine.toml", TESTER, Options()).new == 1
    book.write("P", "MINE", issued="2000-03-01", face=100_000, paid_to=FOREVER)
    book.write("USUAL", "WL-2017", issued="2000-03-01", face=100_000, paid_to=FOREVER)
    # The version's own file needs no other, and is the same product.
    again = product_file(feeds.current().version_for("MINE").product).encode()
    assert load(Kind("products"), again, TESTER, Options()).new == 0
    table.write_text("\n".join([HEAD, "M,35,1,5,,,"]))
    assert load(Kind("products"), tmp_path / "mine.toml", TESTER, Options()).new == 1
    book.cycle("2010-03-01")
    computed = column(book, "USUAL", "cash_value")[5:]
    assert column(book, "P", "cash_value") == [0, 0, 1100, 2250, 2400, *computed]
    held = zip(column(book, "P", "reserve"), column(book, "P", "cash_value"), strict=True)
    assert all(reserve >= cash_value for reserve, cash_value in held)


def test_an_upload_that_names_a_file_is_told_what_to_do(book):
    with pytest.raises(FaultyFile, match="put the table's lines in place of the name"):
        load(Kind("products"), form("values.csv"), TESTER, Options())


def test_the_ratebook_shows_what_is_printed(book):
    upload(*(f"{row},{30 + n}" for n, row in enumerate(ROWS)), head=f"{HEAD},reserve")
    row = ratebook_page(feeds.current().offer("MINE", "M", 35)).years[3]
    names = ("cash_value", "paid_up_amount", "extended_term_years", "extended_term_days", "reserve")
    assert [row[name] for name in names] == [Decimal("22.50"), 101, 6, 364, 32]


@pytest.mark.parametrize(
    ("paid_to", "amount", "expires"),
    [
        ("2001-03-01", "111.11", date(2001, 9, 17)),
        ("2002-03-01", "617.25", date(2005, 3, 11)),
        ("2003-03-01", "1246.85", date(2010, 2, 28)),
    ],
)
def test_a_default_on_an_anniversary_gets_what_is_printed(book, paid_to, amount, expires):
    upload(*ROWS)
    stopped(book, "PAID", paid_to, "paid_up")
    stopped(book, "TERM", paid_to, "extended_term")
    book.cycle("2003-06-01")
    assert book.view("PAID").policy.cover.amount == Decimal(amount)
    cover = book.view("TERM").policy.cover
    assert (cover.amount, cover.expires) == (12_345, expires)


def test_debt_and_part_years_scale_what_is_printed(book):
    upload(*ROWS)
    stopped(book, "HALF", "2002-09-01", "paid_up", premium_mode=facts.Mode.SEMIANNUAL)
    for number, loan in (("CENT", 0.01), ("LOAN", 100)):
        stopped(book, number, "2003-03-01", "paid_up")
        book.load(number, facts.LoanRequested, "2002-03-01", amount=loan)
    book.cycle("2003-06-01")
    amounts = {n: float(book.view(n).policy.cover.amount) for n in ("HALF", "CENT", "LOAN")}
    assert amounts["HALF"] == approx((617.25 + 1246.85) / 2, rel=0.02)
    assert amounts["CENT"] == approx(1246.85, abs=0.1)
    assert amounts["LOAN"] == approx(1246.85 * (1 - 108 / 277.76), abs=0.02)


def test_printed_paid_up_insurance_never_passes_the_death_benefit_less_debt(book):
    upload("M,35,1,100,1000,,", "M,35,2,100,1000,,")
    stopped(book, "P", "2002-03-01", "paid_up")
    book.load("P", facts.LoanRequested, "2001-03-01", amount=500)
    book.cycle("2002-06-01")
    assert 0 < book.view("P").policy.cover.amount <= 12_345 - 540


def test_an_endowment_may_print_its_pure_endowment(book):
    head, plan = f"{HEAD},pure_endowment", {"cover": "endowment", "years": 10}
    upload("M,35,5,430,520,5,0,505", head=head, **plan)
    stopped(book, "P", "2005-03-01", "extended_term", face=10_000)
    book.cycle("2010-03-01")
    assert (book.standing("P").status, book.standing("P").payable) == ("matured", 5050)


def test_loading_warns_of_values_below_the_legal_minimum(book):
    said = warnings(upload("M,35,20,150,300,2,0"))
    assert "cash value below the legal minimum, in 1 row" in said
    assert "issue age 35, duration 20: 150.00 against" in said
    assert "less paid-up insurance" in said
    assert "less extended term" in said
    assert "no values for 1 of the 2 lives" in said
    assert "legal minimum" not in warnings(upload(*ROWS))


def test_loading_warns_of_a_plan_that_should_have_cash_values(book):
    whole_life, term = variant("WL-2017", plan={"cash_values": False}), variant("TERM-20", "T")
    assert "legal minimum" in warnings(load(Kind("products"), whole_life, TESTER, Options()))
    assert not load(Kind("products"), term, TESTER, Options()).warnings


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("M,35,6,50,,,", "goes from duration 4 to 6"),
        ("M,36,1,0,,,", "issue age 36 is outside the range"),
        ("M,35,4,24,,,", "Line 5 is for the same life"),
        ("M,35,5,n/a,,,", "cash_value, 'n/a'"),
        ("M,35,5,,,,", "blank"),
        ("M,35,5,-1,,,", "cash_value, '-1'"),
        ("X,35,5,40,,,", "sex, 'X'"),
        ("M,35,5,4000,,,", "per 1,000"),
        ("M,35,5,40,,1,366", "days, up to 365"),
        ("M,35,5,40,,90,0", "past the plan's end"),
        ("M,35,87,40,,,", "end at duration 86"),
        ("M,35,0,40,,,", "Duration 0"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_is_loaded(book, row, fault):
    with pytest.raises(FaultyFile, match=rf"plan\.values, line 6.*{fault}") as refused:
        upload(*ROWS, row)
    assert refused.value.total == 1
    assert "MINE" not in feeds.current().products
