from datetime import date

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.policies import revising
from policyadmin.reference import feeds
from policyadmin.reference.changes import CorrectPrice, PublishPrice
from tests.support.book import TESTER, day, money
from tests.support.products import FOREVER, Textbook, column, define
from tests.valuation.printed import rows
from valuation.variable import DESIGNS

CSO = Textbook(5, 0.03)
AT_55 = (55, 55)


def price(prices):
    with revising.revising(TESTER, confirmed=True) as editor:
        for on, value in prices.items():
            editor.publish_price("EQUITY", day(on), money(value))


def earn(*returns):
    """A price for the issue in 1970, and for an anniversary after each year's return."""
    values = [100.0]
    for earned in returns:
        values.append(values[-1] * (1 + earned))
    price({date(1970 + t, 1, 1): f"{value:.9f}" for t, value in enumerate(values)})


def write(book, number="P", product="VL-WL", **terms):
    usual = {"issued": "1970-01-01", "age": 55, "face": 100_000, "paid_to": FOREVER}
    book.write(number, product, **usual | terms)


@pytest.mark.parametrize("earned", [0, 0.09])
def test_the_printed_faces_and_reserves(book, earned):
    define("VL-WL", "TURNER", AT_55, plan={"design": "cash_value_ratio"})
    products = {
        ("ratio", "net_level"): "VL-WL",
        ("ratio", "crvm"): "VL-WL-CRVM",
        ("additions", "net_level"): "VL-ADD",
        ("difference", "net_level"): "VL-DIFF",
        ("funded", "net_level"): "VL-FUND",
        ("cash_value_ratio", "net_level"): "TURNER",
    }
    earn(*[earned] * 45)
    for product in products.values():
        write(book, product, product)
    book.cycle("2015-01-01")
    years = {plan: book.view(product).years for plan, product in products.items()}
    for row in (row for row in rows("variable_faces") if row["earned_rate"] == earned):
        year = years[row["design"], row["reserve_method"]][row["year"]]
        assert float(year.face_amount) / 100 == approx(row["face"], rel=0.004)
        if "reserve" in row:
            assert float(year.reserve) / 100 == approx(row["reserve"], rel=0.004, abs=1)


def test_a_face_can_fall_in_a_good_year_and_says_what_would_hold_it_level(book):
    earn(0.36, 0.27, 0.18, 0.09, 0.09)
    write(book)
    book.cycle("1975-01-01")
    printed = [132_000, 139_600, 141_100, 135_400, 133_500]
    assert column(book, "P", "face_amount")[1:] == approx(printed, abs=100)
    before, last = book.view("P").years[-2:]
    assert last.z_factor == approx(1.09 / 1.03)
    assert last.y_factor == approx(printed[4] / printed[3] / last.z_factor, abs=0.001)
    assert before.level_return == approx(1.03 / last.y_factor - 1, abs=1e-6)
    assert "EQUITY returned 9%, so Z is 1.0583" in last.sentence()
    assert float(last.cash_value) == approx(
        float(last.face_amount) * CSO.cash_value(55, 5), abs=0.01
    )


def test_every_design_is_the_fixed_plan_while_the_fund_earns_the_assumed_rate(book):
    earn(*[0.03] * 10)
    for design in DESIGNS:
        define("VL-WL", design.upper(), AT_55, plan={"design": design})
        write(book, design, design.upper())
    book.cycle("1980-01-01")
    for design in DESIGNS:
        year = book.view(design).years[10]
        figures = [float(x) / 100_000 for x in (year.face_amount, year.reserve, year.cash_value)]
        assert figures == approx([1, CSO.reserve(55, 10), CSO.cash_value(55, 10)], abs=1e-7)


def test_the_designs_with_no_printed_figures(book):
    earn(0.2)
    define("VL-WL", "UNIT", AT_55, plan={"design": "unit"})
    define("VL-WL", "COOPER", AT_55, plan={"design": "term_and_fund"})
    define("VL-WL", "BAUGHMAN", AT_55, plan={"design": "converted", "premium_years": 20})
    for product in ("UNIT", "COOPER", "BAUGHMAN"):
        write(book, product, product, premium=5150)
    book.cycle("1971-01-01")
    z, term = 1.2 / 1.03, 1 - CSO.reserve(55, 1)
    fund = 1.2 * (CSO.premium(55) - CSO.q[55] / 1.03 * term)
    for product, face in {"UNIT": z, "COOPER": term + fund, "BAUGHMAN": 0.95 + 0.05 * z}.items():
        assert float(book.standing(product).death_benefit) == approx(100_000 * face, abs=0.01)
    assert (book.standing("UNIT").annual_premium, book.standing("COOPER").annual_premium) == (
        6000,
        5150,
    )


def test_a_paid_up_face_varies_by_z_alone(book):
    define("VL-WL", ages=AT_55, plan={"premium_to_age": 57})
    earn(0.2, 0.1, 0.15)
    write(book, product="MINE")
    book.cycle("1973-01-01")
    assert column(book, "P", "y_factor")[3] == approx(1)
    assert (book.standing("P").status, book.standing("P").annual_premium) == ("paid_up", 0)


def test_values_within_the_year(book):
    earn(*[0.03] * 4, 0.3)
    write(book, premium=5000)
    book.cycle("1975-01-01")
    last = book.view("P").years[5]
    price({"1975-03-15": last.price * money(1.1)})
    book.cycle("1975-03-15")
    z, value, premium = 1.1 / 1.03**0.2, CSO.reserve(55, 5), CSO.premium(55)
    face = 100_000 * (1.3 / 1.03 * value + premium) / (value + premium) * z
    cash = 0.8 * z * float(last.cash_value) + 0.2 * face * CSO.cash_value(55, 6) + 0.8 * 5000
    now = book.standing("P")
    assert (float(now.death_benefit), float(now.cash_value)) == approx((face, cash), abs=0.02)
    assert now.provisional == ()


def test_the_guarantee_changes_the_death_benefit_and_nothing_else(book):
    define("VL-WL", ages=AT_55, plan={"guaranteed_death_benefit": True})
    earn(-0.2, 0.6)
    price({"1970-06-01": 50})
    write(book, "WITH", "MINE")
    write(book, "WITHOUT")
    book.cycle("1972-01-01")
    for name in ("face_amount", "cash_value", "reserve"):
        assert column(book, "WITH", name) == column(book, "WITHOUT", name)
    fallen, risen = column(book, "WITHOUT", "death_benefit")[1:]
    assert fallen == approx(100_000 * 0.8 / 1.03, abs=0.01)
    assert column(book, "WITH", "death_benefit")[1:] == [100_000, risen]
    assert book.standing("WITH", "1970-06-01").death_benefit == 100_000
    assert "The guarantee keeps" in book.view("WITH").years[1].sentence()


def test_the_asset_charge_comes_off_the_return(book):
    define("VL-WL", ages=AT_55, plan={"asset_charge": 0.01})
    earn(0.04)
    price({"1970-03-15": 110})
    write(book, product="MINE")
    book.cycle("1971-01-01")
    year = book.view("P").years[1]
    assert (year.face_amount, year.level_return) == (100_000, 0.04)
    within = float(book.standing("P", "1970-03-15").death_benefit)
    assert within == approx(100_000 * (1.1 - 0.002) / 1.03**0.2, abs=0.01)


def test_a_missing_price_is_waited_for_then_holds_the_policy_until_it_comes(book):
    earn()
    write(book)
    book.cycle("1971-01-03")
    assert book.standing("P").hold is None
    book.cycle("1971-03-01")
    assert "EQUITY has no price for 1971-01-01" in book.standing("P").hold
    price({"1971-02-06": 200})  # 36 days on.
    book.cycle("1971-03-01")
    assert book.standing("P").hold
    price({"1971-02-05": 103})
    book.cycle("1971-03-01")
    assert book.standing("P").hold is None
    assert column(book, "P", "face_amount") == [100_000, 100_000]


@pytest.mark.parametrize(
    "change",
    [
        CorrectPrice(fund="EQUITY", on=date(1971, 1, 20), price=money(123.6), reason="Restated"),
        PublishPrice(fund="EQUITY", on=date(1971, 1, 4), price=money(123.6)),
    ],
    ids=["corrected", "nearer"],
)
def test_a_price_that_replaces_the_one_used_redoes_the_policy(book, change):
    price({"1970-01-01": 100, "1971-01-20": 103})
    write(book)
    book.cycle("1971-02-01")
    book.change(change)
    book.cycle("1971-02-01")
    assert column(book, "P", "face_amount") == [100_000, 120_000]


def test_an_overdrawn_policy_is_held_until_a_person_ends_it(book):
    earn(-0.7)
    price({"1970-12-01": 30})
    write(book, product="VL-DIFF")
    book.cycle("1971-02-01")
    assert "below zero on 1971-01-01" in book.standing("P").hold
    book.load("P", facts.SurrenderRequested, "1970-12-01")
    book.cycle("1971-02-01")
    assert (book.standing("P").status, book.standing("P").hold) == ("surrendered", None)


def test_a_price_that_the_charge_would_use_up_holds_the_policy(book):
    define("VL-WL", ages=AT_55, plan={"asset_charge": 0.02})
    earn(-0.99)
    write(book, product="MINE")
    book.cycle("1971-02-01")
    assert "leaves no fund at all" in book.standing("P").hold


def book_price(on):
    return feeds.current().market.price("EQUITY", day(on)).value


@pytest.mark.parametrize("option", ["paid_up", "extended_term"])
@pytest.mark.parametrize(
    ("cover", "growth"), [("level", 1), ("variable", 1.2 / 1.03 ** (335 / 366))]
)
def test_cover_after_default_is_level_or_varies_by_z(book, option, cover, growth):
    define("VL-WL", ages=AT_55, plan={"nonforfeiture_cover": cover})
    earn(*[0.03] * 10, 0.2)
    # The fund stands still through grace, so the value spent is that of the due date.
    price({"1980-02-01": book_price("1980-01-01")})
    write(book, product="MINE", paid_to="1980-01-01", nonforfeiture_option=option)
    book.cycle("1981-01-01")
    bought = CSO.cash_value(55, 10) / CSO.term(65) if option == "paid_up" else 1
    assert float(book.standing("P").death_benefit) == approx(100_000 * bought * growth, abs=0.03)
    promised = book.view("P").illustrate()[0].years[0]
    assert float(promised.death_benefit) == approx(100_000 * bought * (cover == "level"), abs=0.03)


def test_variable_paid_up_insurance_still_bears_the_asset_charge(book):
    define("VL-WL", ages=AT_55, plan={"nonforfeiture_cover": "variable", "asset_charge": 0.01})
    earn(*[0.04] * 10, 0.0)
    price({"1980-02-01": book_price("1980-01-01")})
    write(book, product="MINE", paid_to="1980-01-01", nonforfeiture_option="paid_up")
    book.cycle("1981-01-01")
    bought = 100_000 * CSO.cash_value(55, 10) * (1 - 0.01 * 31 / 366) / CSO.term(65)
    growth = (0.99 / 1.03) ** (335 / 366)
    assert float(book.standing("P").death_benefit) == approx(bought * growth, abs=0.03)
