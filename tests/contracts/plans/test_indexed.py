from datetime import date
from math import ceil

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.plans.indexed import BenefitIndexed
from policyadmin.contracts.terms import Mode
from policyadmin.reference import feeds
from tests.support.products import FOREVER, Textbook, column, define
from tests.valuation.printed import rows

CSO, CET = Textbook(7, 0.035), Textbook(11, 0.035)
NET_LEVEL = {"reserve_method": "net_level"}


def write(book, number, product="COL-WL", **terms):
    book.write(number, product, **{"issued": "1970-05-10", "paid_to": FOREVER} | terms)


def februaries(book, *values):
    """The index that May anniversaries use, from 1970 on."""
    months = {f"{1970 + n}-02": value for n, value in enumerate(values)}
    book.index("1970-01", max(months), values=months)


def test_the_printed_change_of_state_values(book):
    book.index("1970-01", "2021-01")
    for interest in (0.035, 0.04):
        define("COL-WL", f"NL{interest}", (25, 35), basis=NET_LEVEL | {"interest": interest})
    for product in ("COL-WL", "NL0.035", "NL0.04"):
        for age in (25, 35):
            write(book, f"{product}@{age}", product, age=age, face=1000)
    book.cycle("2020-05-10")
    for row in rows("change_of_state"):
        year = book.view(f"NL{row['interest']}@{row['issue_age']}").years[row["duration"]]
        assert year.cash_value == approx(row["cash_value"], abs=1)
        assert year.paid_up_amount == approx(row["paid_up"], abs=2)
        assert ceil(year.reserve) == approx(row["net_level_reserve"], abs=1)
        if "crvm_reserve" in row:
            reserve = column(book, f"COL-WL@{row['issue_age']}", "reserve")[row["duration"]]
            assert ceil(reserve) == approx(row["crvm_reserve"], abs=1)


@pytest.mark.parametrize(
    ("plan", "product", "prefix", "paid_up"),
    [
        ("term_to_65", "COL-T65", "", "paid_up_amount"),
        ("income_20", "COL-INC20", "", "paid_up_income"),
        ("rider_20", "COL-RIDER20", "rider_", "paid_up_amount"),
    ],
)
def test_the_other_printed_plans_in_ratebook_and_ledger(book, plan, product, prefix, paid_up):
    printed = [row for row in rows("change_of_state_other_plans") if row["plan"] == plan]
    book.index("1970-01", "2011-01")
    for age in {row["issue_age"] for row in printed}:
        write(book, f"P{age}", product, age=age, face=1000)
    book.cycle("2010-05-10")
    for row in printed:
        age, t = row["issue_age"], row["duration"]
        line = ratebook_page(feeds.current().offer(product, "M", age)).years[t]
        assert line[f"{prefix}cash_value"] == approx(row["cash_value"], abs=1)
        assert line[f"{prefix}{paid_up}"] == approx(row["paid_up"], abs=2)
        assert ceil(line[f"{prefix}net_level_reserve"]) == approx(row["net_level_reserve"], abs=1)
        year = book.view(f"P{age}").years[t]
        assert (year.cash_value, year.reserve) == (line["cash_value"], line["crvm_reserve"])


@pytest.mark.parametrize("percent", [3, 5])
def test_the_printed_index_accumulation_values(book, percent):
    book.index("1970-01", "2011-01", growth=percent / 100)
    for plan, product in (("whole_life", "CIA-WL"), ("endowment_20", "CIA-E20")):
        for age in (35, 55):
            write(book, f"{plan}{age}", product, age=age, face=100_000)
    book.cycle("2010-05-10")
    for row in rows("index_accumulation"):
        year = book.view(f"{row['plan']}{row['issue_age']}").years[row["duration"]]
        assert float(year.cash_value) / 100 == approx(row[f"cash_at_{percent}_percent"], abs=2)
        multiple = min(2, (1 + percent / 100) ** year.duration)
        reserve = multiple * row["reserve_1"] + row["reserve_2"]
        assert float(year.reserve) / 100 == approx(reserve, abs=multiple + 1)


@pytest.mark.parametrize(
    ("growth", "benefits"),
    [
        (0.03, {2: 10_300, 10: 13_048, 20: 17_535, 25: 20_000}),
        (0.0, {16: 10_000, 17: 10_310, 18: 10_850, 19: 11_350, 20: 11_830, 25: 13_920}),
    ],
)
def test_the_printed_benefits(book, growth, benefits):
    book.index("1970-01", "1996-01", growth=growth)
    write(book, "P")
    book.cycle("1995-05-10")
    found = column(book, "P", "death_benefit")
    assert {year: found[year - 1] for year in benefits} == benefits


@pytest.mark.parametrize(
    ("settings", "benefits", "deciders"),
    [
        ({}, [12_000, 12_000, 12_000, 20_000], "index ratchet ratchet multiple"),
        ({"ratchet": False}, [12_000, 11_000, 10_000, 20_000], "index index face multiple"),
        ({"multiple": 1.15}, [11_500] * 4, "multiple ratchet ratchet multiple"),
        (
            {"yearly_limit": 0.05},
            [10_500, 11_000, 11_000, 11_550],
            "yearly_limit index ratchet yearly_limit",
        ),
        (
            {"multiple": "none", "method": "index_accumulation"},
            [12_000, 12_000, 12_000, 30_000],
            "index ratchet ratchet index",
        ),
    ],
)
def test_the_benefit_settings(book, settings, benefits, deciders):
    define("COL-WL", plan=settings)
    februaries(book, 100, 120, 110, 90, 300)
    write(book, "P", "MINE")
    book.cycle("1974-05-10")
    years = book.view("P").years[1:]
    assert [year.death_benefit for year in years] == benefits
    assert [year.decided_by for year in years] == deciders.split()


@pytest.mark.parametrize(("lag", "month"), [(0, "1971-05"), (3, "1971-02"), (6, "1970-11")])
def test_the_lag_chooses_the_month(book, lag, month):
    define("COL-WL", plan={"lag_months": lag})
    book.index("1969-01", "1971-06", values={month: "112.345"})
    write(book, "P", "MINE")
    book.cycle("1971-05-10")
    assert book.standing("P").death_benefit == 11_235  # Half a dollar rounds up.


def test_each_year_explains_itself(book):
    februaries(book, 100, 120, 90)
    write(book, "P")
    book.cycle("1972-05-10")
    issue, rise, fall = (year.sentence() for year in book.consequences("P", BenefitIndexed))
    assert "February 1970 was 100, which is the base" in issue
    assert "up 20% since issue, which gives $12,000.00." in rise
    assert "down 10% since issue, which gives $9,000.00. The ratchet" in fall


def test_rising_premiums_follow_the_benefit_and_the_endowment_matures_for_it(book):
    book.index("1970-01", "1991-01", growth=0.03)
    write(book, "P", "CIA-E20-RISING", premium=500)
    book.cycle("1990-05-10")
    years = book.view("P").years
    assert [float(years[t].annual_premium) for t in (0, 1, 10, 20)] == [500, 515, 671.95, 0]
    assert (book.standing("P").status, book.standing("P").payable) == ("matured", 18_061)
    page = ratebook_page(feeds.current().offer("CIA-E20-RISING", "M", 35))
    assert [page.years[t]["cash_component_2"] for t in (5, 10, 15)] == approx([52, 93, 90], abs=1)


def test_a_limited_pay_benefit_goes_on_rising(book):
    define("CIA-WL", plan={"premium_years": 2})
    februaries(book, 100, 110, 120, 130)
    write(book, "P", "MINE", premium=3000)
    book.cycle("1973-05-10")
    now = book.standing("P")
    assert (now.status, now.annual_premium, now.death_benefit) == ("paid_up", 0, 13_000)


def test_term_expires_at_65_with_nothing(book):
    book.index("1970-01", "1981-01", growth=0.03)
    write(book, "P", "COL-T65", age=55)
    book.cycle("1980-05-09")
    assert (book.standing("P").status, book.standing("P").death_benefit) == ("in_force", 13_048)
    book.cycle("1980-05-10")
    assert (book.standing("P").status, book.standing("P").payable) == ("expired", 0)


def commuted(years_left):
    later = sum(1.035 ** (-month / 12) for month in range(12 * (years_left - 1)))
    return later + sum(1.035 ** (k / 12) for k in range(1, 7))


def test_income_protection_pays_the_commuted_income(book):
    februaries(book, 100, 110)
    write(book, "P", "COL-INC20")
    book.load("P", facts.DeathReported, "1971-08-01")
    book.cycle("1971-09-01")
    year = book.view("P").years[1]
    assert year.monthly_income == 110
    assert "an income of $110.00 a month" in year.sentence()
    assert float(book.standing("P").death_benefit) == approx(110 * commuted(19), abs=0.01)


@pytest.mark.parametrize(("option", "income"), [("paid_up", 40), ("extended_term", 100)])
def test_an_income_bought_by_the_cash_value_runs_down_with_the_plan(book, option, income):
    book.index("1970-01", "1981-01")
    write(book, "P", "COL-INC20", age=50, paid_to="1980-05-10", nonforfeiture_option=option)
    book.cycle("1981-05-10")
    assert book.standing("P").status == option
    assert float(book.standing("P").death_benefit) == approx(income * commuted(9), abs=0.02)


def test_the_rider_ends_and_leaves_level_whole_life(book):
    book.index("1970-01", "1989-02", growth=0.03)  # No later month is needed.
    write(book, "P", "COL-RIDER20", face=1000)
    book.cycle("1995-05-10")
    years = book.view("P").years
    assert [years[t].death_benefit for t in (19, 20, 25)] == [1754, 1000, 1000]
    assert years[10].cash_value == ceil(1000 * CSO.cash_value(35, 10)) + 37
    assert years[25].cash_value == ceil(1000 * CSO.cash_value(35, 25))
    share = CSO.premium(35) / (CSO.premium(35) + CSO.term(35, 55) / CSO.annuity(35, 55))
    assert float(years[20].annual_premium / years[0].annual_premium) == approx(share, abs=0.0002)
    assert "rider over" in years[20].sentence()


def test_the_riders_paid_up_amount_is_a_floor_under_the_increase(book):
    book.index("1970-01", "1981-01")
    write(book, "P", "COL-RIDER20")
    book.cycle("1980-05-10")
    assert book.standing("P").death_benefit == 10_000 + 900


@pytest.mark.parametrize(("product", "amount"), [("COL-WL", 10_000), ("CIA-WL", 11_593)])
def test_extended_term_is_for_the_face_or_the_attained_benefit(book, product, amount):
    book.index("1970-01", "1976-01", growth=0.03)
    write(book, "P", product, paid_to="1975-05-10")
    book.cycle("1980-05-10")
    shown = book.view("P")
    assert (shown.standing.status, shown.standing.death_benefit) == ("extended_term", amount)
    years = CET.extended_term(40, float(shown.years[5].cash_value) / amount)
    assert (shown.policy.cover.expires - date(1975, 5, 10)).days == approx(365.25 * years, abs=2)


def test_paid_up_is_the_ratebooks_on_an_anniversary_and_bought_at_cost_between(book):
    book.index("1970-01", "1982-01", growth=0.03)
    write(book, "ON", paid_to="1980-05-10", nonforfeiture_option="paid_up")
    write(
        book,
        "OFF",
        paid_to="1980-11-10",
        nonforfeiture_option="paid_up",
        premium_mode=Mode.SEMIANNUAL,
    )
    book.cycle("1990-01-01")
    assert book.standing("ON").death_benefit == 6550
    run = 184 / 365
    ten, eleven = (ratebook_page(book.view("ON").contract).years[t] for t in (10, 11))
    value = 10 * ((1 - run) * float(ten["cash_value"]) + run * float(eleven["cash_value"]))
    price = (1 - run) * CSO.term(45) + run * CSO.term(46)
    assert float(book.standing("OFF").death_benefit) == approx(value / price, abs=0.02)


def test_a_value_that_outlasts_the_plan_buys_paid_up_instead(book):
    book.index("1970-01", "2001-01")
    write(book, "P", "COL-T65", age=20, paid_to="2000-05-10")
    book.cycle("2000-07-01")
    assert (book.standing("P").status, book.standing("P").death_benefit) == ("paid_up", 14_110)


def test_extended_term_on_an_endowment_buys_a_pure_endowment_too(book):
    book.index("1970-01", "1981-01")
    write(book, "P", "CIA-E20", paid_to="1980-05-10")
    book.cycle("1990-05-10")
    left = float(book.view("P").years[10].cash_value) - 10_000 * CET.term(45, 55)
    assert book.standing("P").status == "matured"
    assert float(book.standing("P").payable) == approx(left * CET.D[45] / CET.D[55], abs=0.01)


def test_a_loan_comes_off_the_value_that_buys_paid_up(book):
    book.index("1970-01", "1981-01")
    write(book, "P", paid_to="1980-05-10", nonforfeiture_option="paid_up")
    book.load("P", facts.LoanRequested, "1979-05-10", amount=1000)
    book.cycle("1980-07-01")
    # The ratebook raises the paid-up amount per 1,000 to the next dollar.
    without_debt = 10 * ceil(271 / CSO.term(45))
    left = (2710 - 1080) / 2710
    assert float(book.standing("P").death_benefit) == round(without_debt * left, 2)


def test_a_cash_value_grows_no_further_than_premiums_are_paid(book):
    book.index("1970-01", "1981-01")
    write(book, "P", paid_to="1980-05-10")
    book.cycle("1980-06-05")
    assert (book.standing("P").status, book.standing("P").cash_value) == ("in_grace", 2710)
