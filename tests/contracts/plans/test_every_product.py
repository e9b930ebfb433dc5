"""What must hold for each built-in product, whatever its family."""

from datetime import date

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.terms import Mode
from policyadmin.policies import viewing
from policyadmin.reference import feeds
from policyadmin.reference.product_files import built_in_files
from policyadmin.refusal import Refusal
from tests.support.book import written
from tests.support.products import FOREVER, Textbook, define

PRODUCTS = list(built_in_files())
ISSUED = date(1904, 2, 29)


def run_to_the_end(book, policies):
    book.index("1903-11", growth=0.03)
    book.index("1903-11", growth=0.03, series="CUUR0000SA0")
    book.prices("1904-01", growth=0.06)
    book.record(*((number, written(number, issued=ISSUED, **terms)) for number, terms in policies))
    book.cycle("2025-08-01")
    shown = viewing.views([number for number, _ in policies])
    assert len(shown) == len(policies)
    assert {each.number: each.standing.hold for each in shown if each.standing.hold} == {}
    return shown


def lives():
    for code in PRODUCTS:
        product = feeds.current().version_for(code).product
        for age in (product.min_age, product.max_age):
            for sex in "MF":
                yield f"{code}/{age}{sex}", {"product": code, "age": age, "sex": sex}


def test_the_youngest_and_oldest_lives_reach_the_plans_end(book):
    for shown in run_to_the_end(book, [(n, life | {"paid_to": FOREVER}) for n, life in lives()]):
        # FPLI-2017's planned premium is that for level term.
        code = shown.contract.product.code
        term_plan = code in ("COL-T65", "COL-INC20", "FPLI-2017", "TERM-20")
        assert shown.standing.status == ("expired" if term_plan else "matured"), shown.number
        assert [year.duration for year in shown.years] == [*range(shown.contract.periods[0] + 1)]
        assert shown.standing.payable == shown.years[-1].cash_value
        assert all(entry.consequence.sentence() for entry in shown.history.entries())


def test_cover_bought_on_or_between_anniversaries_runs_to_its_end(book):
    ways = [(option, months) for option in ("extended_term", "paid_up") for months in (84, 87)]
    oldest_men = list(lives())[2::4]
    policies = [
        (
            f"{number}/{option}/{months}",
            life
            | {"nonforfeiture_option": option, "premium_mode": Mode.QUARTERLY}
            | {"paid_to": add_months(ISSUED, months)},
        )
        for number, life in oldest_men
        for option, months in ways
    ]
    for shown in run_to_the_end(book, policies):
        # TERM-20 has no cash value to buy anything with.
        ends = ("lapsed",) if shown.contract.product.code == "TERM-20" else ("expired", "matured")
        assert shown.standing.status in ends, shown.number
        assert shown.standing.loan_balance == shown.standing.suspense == 0


@pytest.mark.parametrize("code", PRODUCTS)
def test_a_policy_on_the_plans_assumptions_follows_the_ratebook(book, code):
    book.index("1999-01", "2011-01")
    book.index("1999-01", "2011-01", series="CUUR0000SA0")
    book.prices("2000-01", "2011-01", growth=0.04 if code == "VL-2017" else 0.03)
    # The ratebook shows guaranteed values, which paid-up additions would add to.
    riders = {"dividend_option": "cash"} if code == "PAR-WL" else {}
    terms = {"age": 40, "face": 1_000_000, "paid_to": FOREVER, "riders": riders}
    book.write("P", code, issued="2000-01-01", **terms)
    book.cycle("2010-01-01")
    shown = book.view("P")
    page, year = ratebook_page(shown.contract), shown.years[10]
    premium = 1000 * page.premium_per_1000 + page.policy_fee
    assert shown.years[0].annual_premium == approx(premium, abs=6)
    for name in ("cash_value", "reserve"):
        assert float(getattr(year, name)) / 1000 == approx(float(page.years[10][name]), abs=0.006)
    held = shown.contract.reserving(shown.policy)
    assert held.closing_reserve / 1000 == approx(float(page.years[11]["reserve"]), abs=0.006)
    assert held.net_premium > 0


@pytest.mark.parametrize(
    ("code", "year", "needed"),
    [
        ("COL-WL", 2020, date(2019, 11, 1)),
        ("COL-RIDER20", 2019, date(2018, 11, 1)),
        ("COL-RIDER20", 2020, None),
        ("VL-WL", 2020, date(2020, 2, 10)),
        ("AL", 2020, None),
    ],
)
def test_a_plan_says_which_figure_an_anniversary_needs(db, code, year, needed):
    plan = feeds.current().version_for(code).product.plan
    assert plan.needs(date(2000, 2, 10), date(year, 2, 10)) == needed


def first_premium(book, number, product="MINE", **terms):
    book.write(number, product, issued="2000-01-01", face=50_000, **terms)
    book.cycle("2000-01-01")
    return float(book.standing(number).annual_premium)


def test_a_premium_is_the_loaded_net_premium_and_fee_on_the_lifes_own_table(book):
    book.prices("2000-01", "2000-01")
    for sex, table in (("M", 5), ("F", 6)):
        gross = (50_000 * Textbook(table, 0.03).premium(35) + 25) / 0.85
        assert first_premium(book, sex, "VL-WL", sex=sex) == round(gross, 2)
    assert first_premium(book, "GIVEN", "VL-WL", premium=123) == 123


def test_a_class_has_its_own_rates_tables_or_multiple(book):
    book.prices("2000-01", "2000-01")
    define(
        "VL-WL",
        premiums={"rates": {"standard": {"M": {"35": 20.5}, "F": {"35": 18.25}}}},
        classes={"modern": {"tables": {"M": 42, "F": 36}}, "rated": {"multiple": 2}},
    )
    assert first_premium(book, "M") == 50 * 20.5 + 25
    assert first_premium(book, "F", sex="F") == 50 * 18.25 + 25
    modern = (50_000 * Textbook(42, 0.03).premium(35) + 25) / 0.85
    assert first_premium(book, "MODERN", risk_class="modern") == round(modern, 2)
    rated = (50_000 * Textbook(5, 0.03, multiple=2).premium(35) + 25) / 0.85
    assert first_premium(book, "RATED", risk_class="rated") == round(rated, 2)


def test_a_misstated_age_gives_what_the_premium_would_have_bought(book):
    book.index("1999-01", "2001-01")
    book.write("P", "COL-WL", issued="2000-01-01", paid_to=FOREVER)
    book.load("P", facts.DeathReported, "2000-06-01")
    book.cycle("2000-07-01")
    with pytest.raises(Refusal, match="no rate for the true age"):
        book.post("P", facts.ClaimApproved, "2000-07-01", birth_date=date(1850, 1, 1))
    book.post("P", facts.ClaimApproved, "2000-07-01", birth_date=date(1959, 12, 1))
    cso = Textbook(7, 0.035)
    bought = 10_000 * cso.premium(35) / cso.premium(40)
    assert float(book.standing("P").death_benefit) == round(bought, 2)


@pytest.mark.parametrize(
    ("product", "terms", "cause"),
    [
        ("COL-WL", {"age": 66}, "outside the range of COL-WL, which is 15 to 65"),
        ("COL-WL", {"face": 999}, "below the minimum for COL-WL"),
        ("COL-WL", {"risk_class": "rated"}, "no risk class rated"),
        ("VL-WL", {"premium_to_age": 65}, "premium_to_age does not apply to VL-WL"),
        ("AL", {"premium_to_age": 35}, "no premium would be due"),
        ("AL", {"plan": "term"}, "needs a number of years or a final age"),
    ],
)
def test_terms_that_a_product_cannot_carry_out_are_refused(book, product, terms, cause):
    with pytest.raises(Refusal, match=cause):
        book.write("P", product, issued="2000-01-01", **terms)
